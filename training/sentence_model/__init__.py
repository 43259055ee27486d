"""The recipe for `parassist/understanding/reading/sentence_model/model.onnx`."""
