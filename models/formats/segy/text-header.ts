export const TEXT_HEADER_BYTES = 3200;

/** Code page 037, from the code at which each stretch of printable ASCII begins. */
const EBCDIC_STRETCHES: readonly (readonly [number, string])[] = [
  [0x40, ' '],
  [0x4b, '.<(+|&'],
  [0x5a, '!$*);'],
  [0x60, '-/'],
  [0x6b, ',%_>?'],
  [0x79, '`:#@\'="'],
  [0x81, 'abcdefghi'],
  [0x91, 'jklmnopqr'],
  [0xa1, '~stuvwxyz'],
  [0xb0, '^'],
  [0xba, '[]'],
  [0xc0, '{ABCDEFGHI'],
  [0xd0, '}JKLMNOPQR'],
  [0xe0, '\\'],
  [0xe2, 'STUVWXYZ'],
  [0xf0, '0123456789'],
];

const TO_ASCII = new Uint8Array(256);
const TO_EBCDIC = new Uint8Array(128).fill(0x6f);
for (const [first, characters] of EBCDIC_STRETCHES) {
  for (let i = 0; i < characters.length; i++) {
    TO_ASCII[first + i] = characters.charCodeAt(i);
    TO_EBCDIC[characters.charCodeAt(i)] = first + i;
  }
}

export interface TextHeader {
  encoding: 'ebcdic' | 'ascii';
  text: string;
  /** The share of its bytes that are printable. */
  legibility: number;
}

export function decodeTextHeader(bytes: Uint8Array): TextHeader {
  const share = (test: (byte: number) => boolean): number => bytes.filter(test).length / bytes.length;
  const isPrintable = (byte: number): boolean => byte >= 0x20 && byte < 0x7f;
  const ebcdic = share((byte) => byte === 0x40 || byte > 0x80) > share((byte) => isPrintable(byte) && byte !== 0x40);
  const ascii = ebcdic ? Uint8Array.from(bytes, (byte) => TO_ASCII[byte]) : Uint8Array.from(bytes);
  return {
    encoding: ebcdic ? 'ebcdic' : 'ascii',
    text: Buffer.from(ascii.map((byte) => (isPrintable(byte) ? byte : 0x20))).toString('latin1'),
    legibility: ascii.filter(isPrintable).length / bytes.length,
  };
}

/** Characters of a card that are left after its "Cnn ". */
const CARD_WIDTH = 76;

/** Starts each card that holds a piece of Helmwave's own description. */
const DESCRIPTION_CARD = 'JSON ';

/** Code pages disagree on square brackets, so angle brackets stand in for them. */
export function descriptionCards(json: string): string[] {
  const text = json.replaceAll('[', '<').replaceAll(']', '>');
  const pieces = text.match(new RegExp(`.{1,${CARD_WIDTH - DESCRIPTION_CARD.length}}`, 'g')) ?? [];
  return pieces.map((piece) => DESCRIPTION_CARD + piece);
}

export function descriptionIn(cards: readonly string[]): string {
  const pieces = cards
    .filter((card) => card.startsWith(DESCRIPTION_CARD, 4))
    .map((card) => card.slice(4 + DESCRIPTION_CARD.length));
  return pieces.join('').replaceAll('<', '[').replaceAll('>', ']');
}

export const cardsOf = (text: string): string[] => text.match(/.{80}/g) ?? [];

/** Forty cards in EBCDIC. Lines are cut to fit, and the last two cards are those that the standard asks for. */
export function encodeTextHeader(lines: readonly string[], revision: number): Uint8Array {
  const cards = Array.from({ length: 38 }, (_, i) => lines[i] ?? '');
  cards.push(revision === 2 ? 'SEG-Y_REV2.0' : 'SEG Y REV1', 'END TEXTUAL HEADER');
  const text = cards
    .map((card, i) => `C${String(i + 1).padStart(2)} ${card.slice(0, CARD_WIDTH).padEnd(CARD_WIDTH)}`)
    .join('');
  return Uint8Array.from({ length: TEXT_HEADER_BYTES }, (_, i) => TO_EBCDIC[text.charCodeAt(i)] ?? 0x6f);
}
