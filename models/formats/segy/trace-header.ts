/** First byte, counted from 1 as the standard does, and width of the trace header fields in use. */
export const TRACE_FIELDS = {
  sequenceInLine: [1, 4],
  sequenceInFile: [5, 4],
  fieldRecord: [9, 4],
  channel: [13, 4],
  sourcePoint: [17, 4],
  ensemble: [21, 4],
  traceKind: [29, 2],
  offset: [37, 4],
  receiverElevation: [41, 4],
  sourceElevation: [45, 4],
  sourceDepth: [49, 4],
  receiverWaterDepth: [65, 4],
  elevationScalar: [69, 2],
  coordinateScalar: [71, 2],
  sourceX: [73, 4],
  sourceY: [77, 4],
  receiverX: [81, 4],
  receiverY: [85, 4],
  coordinateUnits: [89, 2],
  delay: [109, 2],
  samples: [115, 2],
  interval: [117, 2],
  weighting: [169, 2],
  cdpX: [181, 4],
  cdpY: [185, 4],
  inline: [189, 4],
  crossline: [193, 4],
  timeScalar: [215, 2],
} as const;

export type TraceField = keyof typeof TRACE_FIELDS;

/** Whole numbers as stored; `scaled` applies a scalar. */
export type TraceHeader = Record<TraceField, number>;

export const TRACE_HEADER_BYTES = 240;

export function parseTraceHeader(view: DataView, little: boolean): TraceHeader {
  const header = {} as TraceHeader;
  for (const [name, [byte, width]] of Object.entries(TRACE_FIELDS)) {
    header[name as TraceField] = width === 4 ? view.getInt32(byte - 1, little) : view.getInt16(byte - 1, little);
  }
  return { ...header, samples: header.samples & 0xffff, interval: header.interval & 0xffff };
}

/** A negative scalar divides, and 0 stands for 1. */
export function scaled(value: number, scalar: number): number {
  return scalar < 0 ? value / -scalar : value * (scalar || 1);
}
