"""What users call: input, results, storage and batches."""
