"""This package is the recipe that trains the sentence model.

It writes `parassist/understanding/reading/sentence_model/model.onnx`.
"""
