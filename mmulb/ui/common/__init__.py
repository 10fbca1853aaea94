"""What the pages share: the frame, the state, jobs and components."""
