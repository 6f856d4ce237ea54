/** The items 0 to before `size`, largest key first. Keys may change. */
export class IndexedHeap {
  count = 0;
  readonly #items: Int32Array;
  readonly #place: Int32Array;
  readonly #keys: Float64Array;

  constructor(size: number) {
    this.#items = new Int32Array(size);
    this.#place = new Int32Array(size).fill(-1);
    this.#keys = new Float64Array(size);
  }

  get top(): number {
    return this.#items[0];
  }

  has(item: number): boolean {
    return this.#place[item] >= 0;
  }

  /** Adds an item, or changes its key. */
  set(item: number, key: number): void {
    this.#keys[item] = key;
    this.#settle(item, this.#place[item] < 0 ? this.count++ : this.#place[item]);
  }

  remove(item: number): void {
    const at = this.#place[item];
    if (at < 0) return;
    this.#place[item] = -1;
    if (at < --this.count) this.#settle(this.#items[this.count], at);
  }

  pop(): number {
    const item = this.#items[0];
    this.remove(item);
    return item;
  }

  clear(): void {
    while (this.count > 0) this.#place[this.#items[--this.count]] = -1;
  }

  #settle(item: number, from: number): void {
    const items = this.#items;
    const keys = this.#keys;
    const place = this.#place;
    const key = keys[item];
    let at = from;
    for (;;) {
      let next = (at - 1) >> 1;
      if (at === 0 || at > from || keys[items[next]] >= key) {
        next = 2 * at + 1;
        if (next + 1 < this.count && keys[items[next + 1]] > keys[items[next]]) next++;
        if (at < from || next >= this.count || keys[items[next]] <= key) break;
      }
      items[at] = items[next];
      place[items[at]] = at;
      at = next;
    }
    items[at] = item;
    place[item] = at;
  }
}
