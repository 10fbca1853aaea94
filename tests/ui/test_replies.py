import pytest
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg
from streamlit.runtime.forward_msg_queue import ForwardMsgQueue

from mmulb.ui.common.replies import keep_replies


@pytest.mark.parametrize("kind", ["file_urls_response", "backend_operation_response"])
def test_a_reply_outlasts_the_start_of_a_run(kind):
    keep_replies()
    reply, drawing, queue = ForwardMsg(), ForwardMsg(), ForwardMsgQueue()
    getattr(reply, kind).SetInParent()
    drawing.delta.new_element.markdown.body = "From the run before"
    queue.enqueue(reply)
    queue.enqueue(drawing)
    queue.clear(retain_lifecycle_msgs=True)
    assert queue.flush() == [reply]
