"""Audio to words (Whisper, Vosk) and words to audio (a neural voice, pyttsx3)."""
