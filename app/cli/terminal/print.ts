export const printJson = (value: unknown): void => console.log(JSON.stringify(value, null, 2));

export const warn = (message: string): void => console.error(`Warning: ${message}`);

/** Columns, each as wide as its longest cell. */
export function formatTable(rows: string[][]): string {
  const widths = rows[0].map((_, column) => rows.reduce((most, row) => Math.max(most, row[column].length), 0));
  const lines = rows.map((row) => row.map((cell, column) => cell.padEnd(widths[column])).join('  '));
  return lines.map((line) => line.trimEnd()).join('\n');
}

export const EXIT = { fault: 1, badInput: 2, unconverged: 3, incomplete: 4, interrupted: 130 } as const;

let interruption: AbortController | undefined;

/** Raised by Ctrl-C or a request to end. A second Ctrl-C ends the process at once. */
export function interruptSignal(): AbortSignal {
  if (interruption) return interruption.signal;
  const controller = new AbortController();
  for (const name of ['SIGINT', 'SIGTERM'] as const) {
    let firstAt: number | undefined;
    process.on(name, () => {
      firstAt ??= performance.now();
      // A wrapper such as npx passes on the signal that the terminal has just sent too.
      if (performance.now() - firstAt > 500) process.exit(EXIT.interrupted);
      controller.abort();
    });
  }
  interruption = controller;
  return controller.signal;
}

export const wasInterrupted = (): boolean => interruption?.signal.aborted ?? false;
