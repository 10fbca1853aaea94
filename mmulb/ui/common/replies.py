"""When a run starts, Streamlit drops what it has not sent yet, replies to the browser among it."""

from streamlit.runtime import forward_msg_queue

# Without them an upload or a download waits for ever.
_REPLIES = {"file_urls_response", "backend_operation_response"}


def keep_replies() -> None:
    forward_msg_queue._LIFECYCLE_MSG_TYPES |= _REPLIES
