import { lookAlikeIn } from './quantities.ts';
import { metresIn } from './units.ts';

/** A length in words. With a number, as in "depth step 50 ft", it may be no more than a remark. */
export interface SaidLength {
  /** In its unit. */
  metres: number;
  number?: number;
}

/** The unit of some positions, unless it comes with a number that is none of their `steps`. */
export function unitSaid(said: SaidLength | undefined, ...steps: number[]): number | undefined {
  const { metres, number } = said ?? {};
  return number === undefined || steps.some((step) => Math.abs(step / number - 1) < 0.01) ? metres : undefined;
}

/** What a text header, a title or a description says in words of the samples as they are now. */
export interface Statements {
  /** Absent if it says neither, or both. */
  vertical?: 'depth' | 'time';
  /** A sample interval that it gives in milliseconds, as templates do for depth too. */
  milliseconds?: number;
  /** Of depth, and of horizontal position. */
  down?: SaidLength;
  across?: SaidLength;
  /** Every unit of values that it names. */
  units: string[];
  isRms?: boolean;
  /** What it says that the values are, if that is no property of a model. */
  lookAlike?: string;
}

const HISTORY =
  /history|conver(t|sion)|\bfrom\b.+\bto\b(?!\s*-?\d)|\b(input|original(ly)?|previous(ly)?|earlier|former(ly)?|derived|was|were|applied|picked|resampled|stretched|wells?|logs?|horizons?)\b|migration|process|acqui|record(ed|ing)|^\W*(step\s*)?\d+\s*[.):]\s/i;
/** A heading, under which the lines up to a blank one are history. */
const HISTORY_HEADING = /(history|processing( (sequence|flow|steps))?|acquisition( parameters)?)\W*$/i;
const DOMAIN = /\bdomain\W+(?:is\W+)?(time|twt|two|depth)/i;
const ENDS_IN_DEPTH = /\bto[ -]depth\b|\bdepth[ -]conver/i;
const EITHER = /time\s*(\/|or)\s*depth|depth\s*(\/|or)\s*time/gi;
const IN_TIME =
  /\btime[ -](domain|axis)|\btwtt?\b|two[ -]?way|(velocit\w+|\bv\w*|model|samples( are)?)\W+(\S+\W+)?(in|vs|versus|against)\W+time\b|\b(vertical|z)[ -](axis|units?|scale)\W+(is\W+|in\W+)?(time|ms|msec|(milli)?seconds)\b/i;
const IN_DEPTH =
  /\b(in|vs|versus|against)\W+depth\b|(?<!(water|source|cable|gun|receiver|streamer) )\bdepth[ -](domain|axis|step|interval|sampl|incr|model|vel|unit|range|in\b)|\btvd|\b(vertical|z)[ -]axis\W+(is\W+)?depth/i;
const MILLISECONDS = /\b(?:sampl\w+[ -](?:interval|rate)|dt)\W*([\d.]+)\s*(?:ms|msec|milliseconds?)\b/i;

const LENGTH = String.raw`(?:\W|\b(?:units?|in|is|are|of|x|by|us|survey)\b|\d)*?(?<![a-z/])(feet|foot|ft|km|kilomet(?:er|re)s|m|met(?:er|re)s)\b(?!\s*(?:/|per\b|\.?s-1))`;
const DOWN = new RegExp(
  String.raw`(?<!(?:water|source|cable|gun|receiver|streamer) )\b(?:(?:depths?|vertical|dz|z)(?:[ -](?:step|interval|increment|sampling|spacing|axis))?|sampl\w+[ -](?:interval|rate|increment))\b${LENGTH}`,
  'i',
);
const ACROSS = new RegExp(
  String.raw`\b(?:coordinates?|coords?|horizontal|x\W?y|dx|x|distances?|(?:cdp|cmp|trace|bin)[ -](?:spacing|interval|size))\b${LENGTH}`,
  'i',
);
const THROUGHOUT = new RegExp(
  String.raw`(?:^\W*(?:all )?(?:units?|lengths|distances)|measurement[ -](?:system|units?)|units? of (?:length|measure\w*)|(?:length|distance|spatial|linear) units?)\b${LENGTH}`,
  'i',
);
const VALUE_UNITS =
  /(?<![a-z/])((?:k?m|k?ft|feet|met(?:er|re)s)(?: ?\/ ?| per )s(?:ec(?:ond)?)?|g\/c(?:c|m\^?3)|kg\/m\^?3)\b/gi;
const RMS = /\b(rms|stacking|nmo)[ _-]vel|\bv_?rms\b/i;
const INTERVAL = /\b(interval|int\.?)[ _-]?vel|\bv_?int\b|\bdix\b/i;
const A_PROPERTY = /\b(vp(?! ?\/)|p[ _-]?(wave|vel)|compressional|density|rho|qp)/i;

function withoutHistory(lines: readonly string[]): string[] {
  let isHistory = false;
  return lines.filter((line) => {
    isHistory = /\w/.test(line) && (isHistory || HISTORY_HEADING.test(line));
    return !isHistory && !HISTORY.test(line);
  });
}

function verticalIn(all: readonly string[], current: readonly string[]): Statements['vertical'] {
  const domainIn = (lines: readonly string[]): string | undefined =>
    lines.map((line) => DOMAIN.exec(line)?.[1]).findLast(Boolean);
  const domain = domainIn(current) ?? domainIn(all.filter((line) => !HISTORY.test(line)));
  if (domain) return /depth/i.test(domain) ? 'depth' : 'time';
  const isTime = current.some((line) => IN_TIME.test(line));
  const isDepth =
    current.some((line) => IN_DEPTH.test(line)) ||
    all.some((line) => ENDS_IN_DEPTH.test(line) && !/\bfor\b/i.test(line));
  if (isTime === isDepth) return undefined;
  return isTime ? 'time' : 'depth';
}

/** Lines that tell of earlier steps are passed over: they name the domains and units that the samples no longer have. */
export function statementsIn(lines: readonly string[]): Statements {
  const all = lines.slice(0, 200).map((line) => line.slice(0, 200).replace(EITHER, '').replaceAll('_', ' '));
  const current = withoutHistory(all);
  const first = (pattern: RegExp): string | undefined => current.map((line) => pattern.exec(line)?.[1]).find(Boolean);
  const says = (pattern: RegExp): boolean => current.some((line) => pattern.test(line));
  const lengths = (pattern: RegExp): SaidLength[] =>
    current.flatMap((line) => {
      const [phrase = '', unit = ''] = pattern.exec(line) ?? [];
      const metres = metresIn(unit);
      return metres ? [{ metres, number: Number(/\d*\.?\d+/.exec(phrase)?.[0]) || undefined }] : [];
    });
  const length = (pattern: RegExp): SaidLength | undefined => {
    const found = [...lengths(pattern), ...lengths(THROUGHOUT)];
    return found.find(({ number }) => number === undefined) ?? found[0];
  };
  return {
    vertical: verticalIn(all, current),
    milliseconds: Number(first(MILLISECONDS)) || undefined,
    down: length(DOWN),
    across: length(ACROSS),
    units: current.flatMap((line) => line.match(VALUE_UNITS) ?? []),
    isRms: says(RMS) && !all.some((line) => INTERVAL.test(line)),
    lookAlike: says(A_PROPERTY) ? undefined : current.map(lookAlikeIn).find(Boolean),
  };
}
