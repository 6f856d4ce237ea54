import type { FloatArray } from '../../engine/compute/precision.ts';
import type { Point } from '../../engine/grid/geometry.ts';
import type { EndOptions } from '../formats/segy/trace-ends.ts';
import type { Component } from '../stations/station.ts';

/** One end of a trace, in metres and in the file's own frame. The name is its station number, where it has one. */
export type TraceEnd = Point & { name?: string };

/** A recorded trace, whatever its file's format. Times are in seconds from the shot. */
export interface FieldTrace {
  source: TraceEnd;
  receiver: TraceEnd;
  /** Absent where the file does not say. */
  component?: Component;
  /** What to take it for if nothing else says. */
  likelyComponent: Component;
  /** The positions repeat the station numbers, so they may not be metres. */
  isNumbered?: boolean;
  start: number;
  interval: number;
  /** Valid until the next trace is taken. */
  read(): FloatArray;
}

export interface RecordOptions extends EndOptions {
  /** The kind of float in SEG-Y, in place of its label and of any guess. */
  dtype?: 'ibm32' | 'float32';
  /** The time of the first sample, in place of the delay in the headers. */
  start?: number;
}
