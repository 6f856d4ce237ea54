/** A fault in what the user gave us. The message names the cause and the remedy, and is shown without a stack. */
export class InputError extends Error {
  override readonly name: string = 'InputError';
}
