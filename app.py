"""The dashboard: `streamlit run app.py`."""

import gc
import sys

import streamlit as st


def import_beside_browser() -> None:
    """Import mmulb while the browser fetches the scripts of the first page, so neither waits for the other.

    The browser fetches a widget's script when it first meets that kind, so it is sent one of each, unseen.
    """
    notice = st.bottom.empty()  # above the page, it would move every widget in the second run
    with notice.container():
        st.html("<p>Starting mmulb…</p><style>.st-key-unseen { display: none }</style>")
        with st.container(key="unseen"):
            st.components.v2.component("unseen", js="export default function () {}")()
            st.button("Unseen", icon=":material/history:", disabled=True)
            st.file_uploader("Unseen", disabled=True)
            st.selectbox("Unseen", [], disabled=True)
            st.number_input("Unseen", disabled=True)
    gc.disable()  # importing makes next to no garbage, so looking for it only costs time
    try:
        import mmulb.ui.instance.line_page  # noqa: F401

        gc.freeze()
    finally:
        gc.enable()
    notice.empty()


def main() -> None:
    if "mmulb" not in sys.modules:
        import_beside_browser()
    from mmulb.ui.common.shell import show_app

    show_app()


main()
