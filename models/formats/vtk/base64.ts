import type { OutputFile } from '../../io/output-file.ts';

export const base64Length = (bytes: number): number => 4 * Math.ceil(bytes / 3);

/**
 * Takes `length` bytes, each once and in any order, and writes them in base64 from `start` on. Three bytes make four
 * characters, so only a group that two writes share has to wait.
 */
export function base64Section(file: OutputFile, start: number, length: number): OutputFile {
  const waiting = new Map<number, { bytes: Buffer; filled: number }>();
  const emit = (bytes: Uint8Array, offset: number): Promise<void> => {
    const text = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length).toString('base64');
    return file.write(Buffer.from(text, 'latin1'), start + base64Length(offset));
  };
  async function join(piece: Uint8Array, offset: number): Promise<void> {
    if (piece.length === 0) return;
    const first = offset - (offset % 3);
    const group = waiting.get(first) ?? { bytes: Buffer.alloc(Math.min(3, length - first)), filled: 0 };
    group.bytes.set(piece, offset - first);
    group.filled += piece.length;
    waiting.set(first, group);
    if (group.filled < group.bytes.length) return;
    waiting.delete(first);
    await emit(group.bytes, first);
  }
  return {
    async write(bytes, offset): Promise<void> {
      const from = Math.min(bytes.length, (3 - (offset % 3)) % 3);
      const to = bytes.length - ((bytes.length - from) % 3);
      await join(bytes.subarray(0, from), offset);
      await emit(bytes.subarray(from, to), offset + from);
      await join(bytes.subarray(to), offset + to);
    },
  };
}
