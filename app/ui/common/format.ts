import type { Component } from '../../../models/stations/station.ts';
import type { Xyz } from '../../jobs/problem/geometry.ts';

const MINUS = '−';
export const DECIMAL_MARKS = { '.': 'Point', ',': 'Comma' };

/** A number to a few digits, in plain notation where that is short. */
export function formatNumber(value: number, digits = 4): string {
  if (!Number.isFinite(value)) return Number.isNaN(value) ? 'none' : `${value < 0 ? MINUS : ''}∞`;
  const size = Math.abs(value);
  const plain = size === 0 || (size >= 0.01 && size < 1e7);
  const rounded = size >= 10 ** digits && plain ? Math.round(value) : Number(value.toPrecision(digits));
  return (plain ? String(rounded) : rounded.toExponential().replace('e+', 'e')).replaceAll('-', MINUS);
}

export const formatMetres = (value: number): string => `${formatNumber(Math.round(value * 100) / 100, 6)} m`;

export const formatCount = (count: number): string =>
  count >= 1e6 ? `${Number((count / 1e6).toPrecision(3))} million` : count.toLocaleString('en-US');

export const formatPosition = ({ x, y, z }: Xyz): string =>
  `${[x, y, z].flatMap((value) => (value === undefined ? [] : formatNumber(Math.round(value * 100) / 100, 9))).join(', ')} m`;

export const formatShape = ({ x, y, z }: Xyz): string =>
  [x, y, z].flatMap((value) => (value === undefined ? [] : formatNumber(value))).join(' × ');

export const fileName = (path: string): string => path.split(/[\\/]/).findLast(Boolean) ?? path;

export { messageOf } from '../../../models/common/notes.ts';

/** A typed number, or what is wrong with the text. A decimal comma is taken where it cannot mean thousands. */
export function parseNumber(typed: string): number | string {
  const text = typed.normalize('NFKC').trim().replace(/[−–]/g, '-');
  if (/^[+-]?[1-9]\d{0,2},\d{3}$/.test(text)) {
    return `Write ${text.replace(',', '')} or ${text.replace(',', '.')}`;
  }
  const plain = text.replace(/(?<=^[+-]?\d{1,3}(?: \d{3})*) (?=\d{3}(?!\d))/g, '').replace(',', '.');
  const value = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i.test(plain) ? Number(plain) : Number.NaN;
  return Number.isFinite(value) ? value : 'Not a number';
}

/** Numbers apart by spaces, semicolons or commas. A comma between two digits could be either, and is refused. */
export function parseNumbers(typed: string): number[] | string {
  const text = typed.normalize('NFKC').trim();
  const onlyCommas = !/[\s;]/.test(text) && (text.includes('.') || text.split(',').length > 2);
  if (!onlyCommas && !text.includes(';') && /\d,\d/.test(text)) {
    return 'Put a space after each comma, and a point in decimals';
  }
  const parts = text.split(text.includes(';') ? /[;\s]+/ : /[,\s]+/).filter(Boolean);
  const values = parts.map(parseNumber);
  const bad = values.findIndex((value) => typeof value === 'string');
  return bad < 0 ? (values as number[]) : `"${parts[bad]}" is not a plain number`;
}

export const formatKeys = (keys: string): string => keys.replace('Mod', /Mac/.test(navigator.platform) ? '⌘' : 'Ctrl');

/** An estimate of time, to no more digits than it deserves. */
export function formatEstimate(seconds: number): string {
  const [unit, name] = seconds < 90 ? [1, 's'] : seconds < 5400 ? [60, 'min'] : [3600, 'h'];
  return `About ${formatNumber(Number(Math.max(1, Math.round(seconds / unit)).toPrecision(2)))} ${name}`;
}

export const SENSOR_NAMES: Record<Component, string> = {
  p: 'Pressure',
  vx: 'Velocity along x',
  vy: 'Velocity along y',
  vz: 'Vertical velocity',
};
