// The surfaces from which a point's depth may be measured.

import { InputError } from '../../../engine/errors.ts';
import { roundTo } from '../../../engine/format.ts';
import type { Domain, Point } from '../../../engine/grid/geometry.ts';
import { cellIndex } from '../../../engine/grid/property.ts';
import { depthAt } from '../../../engine/grid/terrain.ts';
import { FASTEST_WATER } from '../../../models/bathymetry.ts';
import { keepInside, keepUnderground, type NamedPoint } from './geometry.ts';
import type { OpenedModel } from './open-model.ts';

export type Datum = 'seafloor' | 'surface';

/** With a datum, z is measured down from it. */
export type HungPoint = Point & { datum?: Datum };

export class Datums {
  readonly #opened: OpenedModel;
  readonly #domain: Domain;
  readonly #floors = new Map<number, number>();

  constructor(opened: OpenedModel, domain: Domain) {
    this.#opened = opened;
    this.#domain = domain;
  }

  /** The depth of the free surface above a point. Without a terrain it is the top of the domain. */
  surfaceAt({ x, y }: Point): number {
    const { surface } = this.#opened;
    return surface ? depthAt(surface.terrain, x, y) : this.#domain.z[0];
  }

  /** The points with z as a depth. `label` names one of them for a message. */
  async settle<P extends HungPoint>(points: P[], label: (index: number) => string): Promise<P[]> {
    const settled = [...points];
    for (const [index, point] of points.entries()) {
      if (!point.datum) continue;
      const { datum, ...rest } = point;
      const base = datum === 'surface' ? this.surfaceAt(point) : await this.#seafloorAt(point);
      if (!Number.isFinite(base)) throw this.#noSeafloor(label(index), point, base);
      settled[index] = { ...rest, z: Math.round((base + point.z) * 1e9) / 1e9 } as P;
    }
    return settled;
  }

  /** Settles a survey's points, and refuses those that then lie outside the domain or in the air. */
  async place<P extends HungPoint & NamedPoint>(points: P[], role: 'Source' | 'Receiver', whose = ''): Promise<P[]> {
    const { surface } = this.#opened;
    const settled = await this.settle(points, (index) => `${role} ${index}${whose}`);
    const grounded = surface ? keepUnderground(settled, role, surface, this.#domain, whose) : settled;
    return keepInside(grounded, role, this.#domain, whose);
  }

  /** NaN where there is no water, and infinite where it has no base. */
  async #seafloorAt(point: Point): Promise<number> {
    const { seaFloor, model } = this.#opened;
    if (seaFloor) {
      const depth = seaFloor.depthAt(point.x, point.y);
      return depth > 0 ? depth : Number.NaN;
    }
    const { x, y, z } = model.vp.interfaces;
    const start = { x: cellIndex(x, point.x), y: cellIndex(y, point.y), z: cellIndex(z, this.surfaceAt(point)) };
    const key = (start.z * (y.length + 1) + start.y) * (x.length + 1) + start.x;
    if (!this.#floors.has(key)) {
      const column = await model.vp.read({ start, shape: { x: 1, y: 1, z: z.length + 1 - start.z } });
      const rock = column.findIndex((vp) => !(vp <= FASTEST_WATER));
      this.#floors.set(key, rock < 0 ? Infinity : rock === 0 ? Number.NaN : z[start.z + rock - 1]);
    }
    return this.#floors.get(key) as number;
  }

  #noSeafloor(label: string, { x, y }: Point, base: number): InputError {
    const place = `x = ${roundTo(x, 9)}${this.#domain.y ? `, y = ${roundTo(y, 9)}` : ''} m`;
    const cause = this.#opened.seaFloor
      ? 'the bathymetry has no water'
      : base === Infinity
        ? `vp never rises above the ${FASTEST_WATER} m/s of water`
        : `vp at the top is above the ${FASTEST_WATER} m/s of water`;
    return new InputError(`${label} is placed by aboveSeafloor, but at ${place} ${cause}. Give it z or belowSurface.`);
  }
}
