"""The recipe for `parassist/reading/sentence_model/model.onnx`."""
