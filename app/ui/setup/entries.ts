import type { Role } from '../../../models/stations/station.ts';
import type { PointsEntry } from '../../jobs/schema/points.ts';
import { edit, useDocument } from '../state/document.ts';
import { setView } from '../state/view.ts';

export function addEntry(role: Role, entry: PointsEntry): void {
  setView({ selected: { role, entry: useDocument.getState().job[role].length } });
  edit((job) => job[role].push(entry));
}

export function removeEntry(role: Role, index: number): void {
  setView({ selected: undefined });
  edit((job) => job[role].splice(index, 1));
}
