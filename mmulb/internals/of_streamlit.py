"""Streamlit's queue of messages to the browser."""

from contextlib import suppress

_REPLIES = {"file_urls_response", "backend_operation_response"}


def keep_replies() -> None:
    """When a run starts, Streamlit drops what it has not sent yet. Have it keep its replies to the browser.

    Otherwise an upload or a download that coincides with a run now and then waits for ever.
    """
    with suppress(ImportError, AttributeError, TypeError):
        from streamlit.runtime import forward_msg_queue

        forward_msg_queue._LIFECYCLE_MSG_TYPES |= _REPLIES
