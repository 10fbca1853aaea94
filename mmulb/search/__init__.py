"""The default algorithm, `beam`. Start reading at driver.py."""
