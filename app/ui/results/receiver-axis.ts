import { AXES } from '../../../engine/axes.ts';
import type { Xyz } from '../../jobs/problem/geometry.ts';
import { AXIS_LABELS } from '../common/geometry.ts';

interface ReceiverAxis {
  label: string;
  values: number[];
  whole: boolean;
}

/** A coordinate that rises along the list, where there is one, and otherwise the numbers from 1. */
export function receiverAxis(receivers: Xyz[]): ReceiverAxis {
  for (const axis of receivers.length > 1 ? AXES : []) {
    const values = receivers.map((point) => point[axis] ?? 0);
    if (values.every((value, index) => index === 0 || value > values[index - 1])) {
      return { label: AXIS_LABELS[axis], values, whole: false };
    }
  }
  return { label: 'Receiver', values: receivers.map((_, index) => index + 1), whole: true };
}
