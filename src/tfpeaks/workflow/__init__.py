"""What the workflow needs beyond the methods: the study, a job's frame, reruns, the lock."""
