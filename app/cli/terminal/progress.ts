import { formatSeconds } from '../../../engine/format.ts';

const BAR_CELLS = 24;
const REDRAW_MS = 100;
const PLAIN_LINE_MS = 10_000;
const CLEAR_LINE = '\r\x1b[2K';

type Output = Pick<NodeJS.WriteStream, 'isTTY' | 'columns'> & { write(text: string): unknown };

/** A bar on a terminal. Elsewhere a plain line now and then, so that a log stays short and shows life. */
export class ProgressDisplay {
  readonly #output: Output;
  readonly #isTerminal: boolean;
  #bar = '';
  #lastShown: number;
  #redraw?: NodeJS.Timeout;

  constructor(output: Output = process.stderr) {
    this.#output = output;
    this.#isTerminal = output.isTTY === true && process.env.TERM !== 'dumb';
    this.#lastShown = this.#isTerminal ? -Infinity : performance.now();
  }

  update(label: string, fraction: number, secondsLeft?: number | null): void {
    const left = secondsLeft && secondsLeft >= 1 ? `, ${formatSeconds(secondsLeft)} left` : '';
    const text = `${String(Math.floor(100 * fraction)).padStart(3)}%${left}  ${label}`;
    const waited = performance.now() - this.#lastShown;
    if (!this.#isTerminal) {
      if (waited >= PLAIN_LINE_MS) this.line(text.trimStart());
      return;
    }
    const filled = Math.round(BAR_CELLS * Math.min(1, Math.max(0, fraction)));
    this.#bar = `${'█'.repeat(filled)}${'░'.repeat(BAR_CELLS - filled)} ${text}`;
    if (waited >= REDRAW_MS) this.#draw();
    else this.#redraw ??= setTimeout(() => this.#draw(), REDRAW_MS - waited).unref();
  }

  /** A line that stays, above the bar. */
  line(text: string): void {
    this.#output.write(`${this.#bar && CLEAR_LINE}${text}\n`);
    this.#lastShown = performance.now();
    if (this.#bar) this.#draw();
  }

  close(): void {
    clearTimeout(this.#redraw);
    if (this.#bar) this.#output.write(CLEAR_LINE);
    this.#bar = '';
  }

  #draw(): void {
    clearTimeout(this.#redraw);
    this.#redraw = undefined;
    this.#lastShown = performance.now();
    this.#output.write(CLEAR_LINE + this.#bar.slice(0, (this.#output.columns || 80) - 1));
  }
}
