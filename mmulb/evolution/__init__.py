"""The five algorithms of Chutima and Olanviwatchai (2010), doi:10.4236/jsea.2010.34040.

Start reading at algorithms.py.
"""
