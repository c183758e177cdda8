"""What users call: input, results, storage, batches, time limits and the command."""
