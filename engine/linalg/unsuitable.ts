import { InputError } from '../errors.ts';

/** A method cannot work on this matrix. The message is a clause that says why; the caller adds the method and a remedy. */
export class Unsuitable extends InputError {}
