export const printJson = (value: unknown): void => console.log(JSON.stringify(value, null, 2));

export const warn = (message: string): void => console.error(`Warning: ${message}`);

/** Columns, each as wide as its longest cell. */
export function formatTable(rows: string[][]): string {
  const widths = rows[0].map((_, column) => rows.reduce((most, row) => Math.max(most, row[column].length), 0));
  const lines = rows.map((row) => row.map((cell, column) => cell.padEnd(widths[column])).join('  '));
  return lines.map((line) => line.trimEnd()).join('\n');
}
