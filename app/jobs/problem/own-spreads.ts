// Receivers that a file ties to one shot, handed out to the job's sources.
import { InputError } from '../../../engine/errors.ts';
import { countOf } from '../../../engine/format.ts';
import type { Point } from '../../../engine/grid/geometry.ts';
import { MATCHING_METRES, nearestAmong } from './nearest.ts';
import type { SurveyPoint } from './points.ts';

const keyOf = (shot: string | Point): string =>
  typeof shot === 'string' ? `name ${shot}` : [shot.x, shot.y, shot.z].map((metres) => Math.round(100 * metres)).join();

const untied = ({ shot: _, ...receiver }: SurveyPoint): SurveyPoint => receiver;

/** For a source, its share of some receivers in their order; undefined if none is tied to it. */
function shareOf(receivers: SurveyPoint[]): (source: SurveyPoint) => SurveyPoint[] | undefined {
  const [common, tied, places] = [[] as number[], new Map<string, number[]>(), [] as Point[]];
  for (const [index, { shot }] of receivers.entries()) {
    if (shot === undefined) common.push(index);
    else if (tied.has(keyOf(shot))) tied.get(keyOf(shot))?.push(index);
    else {
      tied.set(keyOf(shot), [index]);
      if (typeof shot !== 'string') places.push(shot);
    }
  }
  const nearest = nearestAmong(places);
  return (source) => {
    const shots = [source.name, places[nearest(source)?.index ?? -1]].filter((shot) => shot !== undefined);
    const own = shots.flatMap((shot) => tied.get(keyOf(shot)) ?? []);
    if (own.length === 0) return undefined;
    return [...common, ...own].sort((a, b) => a - b).map((index) => untied(receivers[index]));
  };
}

const isTied = ({ shot }: SurveyPoint): boolean => shot !== undefined;

/** The sources with their own spreads in full, and the receivers that remain for those without one. */
export function handOutSpreads(
  sources: SurveyPoint[],
  receivers: SurveyPoint[],
  warnings: string[],
): { sources: SurveyPoint[]; receivers: SurveyPoint[] } {
  const lists = new Set(sources.map((source) => source.receivers ?? receivers));
  const shares = new Map([...lists].filter((list) => list.some(isTied)).map((list) => [list, shareOf(list)]));
  const unrecorded: number[] = [];
  const handed = sources.map((source, index) => {
    const list = source.receivers ?? receivers;
    if (!shares.has(list)) return source;
    const own = shares.get(list)?.(source);
    if (!own) unrecorded.push(index);
    return { ...source, receivers: own ?? list.filter((receiver) => !isTied(receiver)) };
  });
  if (unrecorded.length === sources.length) {
    throw new InputError(
      `No source of the job is a shot in the receivers' file. Sources are found there by their position, within ${MATCHING_METRES} m, or ` +
        "in SPS by their line and point: take them from the same survey's files.",
    );
  }
  if (unrecorded.length > 0) {
    warnings.push(
      `The receivers' file has no trace for ${countOf(unrecorded.length, 'source')}, the first being source ${unrecorded[0]}.`,
    );
  }
  return { sources: handed, receivers: receivers.filter((receiver) => !isTied(receiver)) };
}
