"""The dashboard: `streamlit run app.py`."""

from mmulb.ui.shell import show_app

show_app()
