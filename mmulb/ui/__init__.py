"""The Streamlit parts that the pages share. Nothing here is public."""
