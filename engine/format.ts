const BYTE_UNITS = ['B', 'KiB', 'MiB', 'GiB', 'TiB', 'PiB', 'EiB'];

export const roundTo = (value: number, digits = 3): number => Number(value.toPrecision(digits));

export function formatBytes(bytes: number): string {
  const power = Math.min(BYTE_UNITS.length - 1, Math.floor(Math.log2(Math.max(bytes, 1)) / 10));
  return `${roundTo(bytes / 1024 ** power)} ${BYTE_UNITS[power]}`;
}

export function formatSeconds(seconds: number): string {
  if (seconds < 9.95) return `${seconds.toFixed(1)} s`;
  const whole = Math.round(seconds);
  if (whole < 60) return `${whole} s`;
  if (whole < 3600) return `${Math.floor(whole / 60)} min ${whole % 60} s`;
  if (whole < 48 * 3600) return `${Math.floor(whole / 3600)} h ${Math.floor((whole % 3600) / 60)} min`;
  return `${roundTo(whole / 86400, 2)} days`;
}

export const formatHertz = (frequency: number): string => `${roundTo(frequency, 6)} Hz`;

/** As toLocaleString would, without the time that it takes to load its tables. */
export const formatCount = (count: number): string =>
  BigInt(Math.round(count))
    .toString()
    .replace(/\B(?=(\d{3})+$)/g, ',');

export const countOf = (count: number, noun: string, plural = `${noun}s`): string =>
  `${formatCount(count)} ${count === 1 ? noun : plural}`;

export const formatPercent = (share: number): string => `${roundTo(100 * share, 2)}%`;
