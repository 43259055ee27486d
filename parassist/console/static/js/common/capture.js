// This audio worklet gathers the microphone's samples into blocks of 16-bit PCM.
const BLOCK = 4096;

class Capture extends AudioWorkletProcessor {
  block = new Int16Array(BLOCK);
  length = 0;

  process([channels]) {
    for (const sample of channels[0] ?? []) {
      this.block[this.length++] = Math.max(-1, Math.min(1, sample)) * 32767;
      if (this.length === BLOCK) {
        this.port.postMessage(this.block.slice().buffer);
        this.length = 0;
      }
    }
    return true;
  }
}

registerProcessor("capture", Capture);
