"""The dashboard: `streamlit run app.py`."""

from mmulb.ui.common.shell import show_app

show_app()
