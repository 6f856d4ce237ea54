/** Lists of unknowns. An order lists, for each new place, the unknown that goes there. */

export const range = (first: number, end: number): Int32Array =>
  new Int32Array(Math.max(0, end - first)).map((_, i) => first + i);

/** Each unknown's place in a list, or -1. */
export function inverseOrder(order: Int32Array, size = order.length): Int32Array {
  const place = new Int32Array(size).fill(-1);
  for (let i = 0; i < order.length; i++) place[order[i]] = i;
  return place;
}

export function joined(lists: readonly ArrayLike<number>[]): Int32Array {
  const all = new Int32Array(lists.reduce((length, list) => length + list.length, 0));
  let at = 0;
  for (const list of lists) {
    all.set(list, at);
    at += list.length;
  }
  return all;
}

/** The unknowns of each label from 0 to before `count`, rising. Other labels are left out. */
export function groupsOf(labels: ArrayLike<number>, count: number): Int32Array[] {
  const groups = Array.from({ length: count }, (): number[] => []);
  for (let i = 0; i < labels.length; i++) groups[labels[i]]?.push(i);
  return groups.map((group) => Int32Array.from(group));
}

/** Each unknown's group, or -1. */
export function labelsOf(groups: readonly Int32Array[], size: number): Int32Array {
  const labels = new Int32Array(size).fill(-1);
  for (const [label, group] of groups.entries()) for (const i of group) labels[i] = label;
  return labels;
}
