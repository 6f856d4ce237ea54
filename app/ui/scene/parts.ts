import { useEffect, useMemo } from 'react';
import {
  BufferAttribute,
  BufferGeometry,
  CanvasTexture,
  DoubleSide,
  LinearFilter,
  LineBasicMaterial,
  LineLoop,
  Mesh,
  MeshBasicMaterial,
  MeshLambertMaterial,
  MeshPhongMaterial,
  PlaneGeometry,
  SRGBColorSpace,
} from 'three';
import { AXES, type Axis, perAxis } from '../../../engine/axes.ts';
import type { Point } from '../../../engine/grid/geometry.ts';
import { depthAt } from '../../../engine/grid/terrain.ts';
import { resample } from '../../server/sampling/interpolate.ts';
import { type Box, latticeOver } from '../../server/sampling/samples.ts';
import { AXIS_COLOURS, boxOf, flatBox, lengthOf, PLANES } from '../common/geometry.ts';
import { type Display, fieldScale } from '../render/scales.ts';
import { type Answer, useLatest } from '../state/connection.ts';
import { usePhase, useView } from '../state/view.ts';
import { type SliceImage, useSliceImage } from '../views/slice-image.ts';
import { isosurface } from './isosurface.ts';
import { VOLUME_NODES, type Voxels, volumeParts, voxelsOf } from './volume.ts';
import { vectorOf, type World } from './world.ts';

const SURFACE_SIDE = 72;
const TERRAIN_SIDE = 160;
const BEHIND_ITS_EDGE = { polygonOffset: true, polygonOffsetFactor: 1, polygonOffsetUnits: 1 };

/** The corners of a flat box, in order round it. */
export function quadOf(box: Box, normal: Axis): Point[] {
  const { across, down } = PLANES[normal];
  return [0, 1, 3, 2].map((corner) => ({
    ...perAxis((axis) => box[axis][0]),
    [across]: box[across][corner & 1],
    [down]: box[down][corner >> 1],
  }));
}

export function useSlice(world: World, display: Display, normal: Axis, at: number, side: number): Answer<SliceImage> {
  const box = boxOf(display.domain);
  const { across, down } = PLANES[normal];
  const longest = Math.max(...AXES.map((axis) => lengthOf(box[axis])));
  const [width, height] = [across, down].map((axis) => Math.ceil(side * Math.max(0.3, lengthOf(box[axis]) / longest)));
  const answer = useSliceImage(display, normal, flatBox(box, normal, at), { width, height });
  const image = useView((view) => view.slicesShown[normal]) ? answer.data : undefined;

  useEffect(() => {
    if (!image) return undefined;
    const corners = quadOf(image.raster.box, normal).map(vectorOf);
    const edge = new LineBasicMaterial({ color: AXIS_COLOURS[normal] });
    const removeEdge = world.add(new LineLoop(new BufferGeometry().setFromPoints(corners), edge));
    const geometry = new BufferGeometry().setFromPoints(corners);
    geometry.setIndex([0, 1, 2, 0, 2, 3]);
    geometry.setAttribute('uv', new BufferAttribute(Float32Array.of(0, 0, 1, 0, 1, 1, 0, 1), 2));
    const map = new CanvasTexture(image.at(usePhase.getState().phase));
    Object.assign(map, { flipY: false, colorSpace: SRGBColorSpace, generateMipmaps: false, minFilter: LinearFilter });
    const remove = world.add(
      new Mesh(geometry, new MeshBasicMaterial({ map, side: DoubleSide, alphaTest: 0.5, ...BEHIND_ITS_EDGE })),
    );
    const unfollow = usePhase.subscribe(({ phase }) => {
      image.at(phase);
      map.needsUpdate = true;
    });
    return () => {
      unfollow();
      remove();
      removeEdge();
      map.dispose();
    };
  }, [world, image, normal]);
  return answer;
}

/** The ground, through which the slices can still be seen. */
export function useTerrain(world: World, { terrain, domain }: Display): void {
  const shown = useView((view) => view.terrainShown);
  useEffect(() => {
    if (!terrain || !shown) return undefined;
    const box = boxOf(domain);
    const geometry = new PlaneGeometry(1, 1, TERRAIN_SIDE, TERRAIN_SIDE);
    const places = geometry.getAttribute('position');
    for (let i = 0; i < places.count; i++) {
      const [x, y] = [
        box.x[0] + (places.getX(i) + 0.5) * lengthOf(box.x),
        box.y[0] + (places.getY(i) + 0.5) * lengthOf(box.y),
      ];
      places.setXYZ(i, x, y, depthAt(terrain, x, y));
    }
    geometry.computeVertexNormals();
    const look = { color: '#a8a57c', side: DoubleSide, transparent: true, opacity: 0.55, forceSinglePass: true };
    const mesh = new Mesh(geometry, new MeshLambertMaterial({ ...look, depthWrite: false }));
    mesh.renderOrder = 2;
    return world.add(mesh);
  }, [world, terrain, domain, shown]);
}

/** Near the top of the range, which in a salt model is the salt. */
export const defaultIsovalue = ([low, high]: readonly [number, number]): number =>
  Number((low + 0.96 * (high - low)).toPrecision(3));

export function useIsosurface(world: World, { model, domain }: Display): void {
  const shown = useView((view) => view.isosurface);
  const chosen = useView((view) => view.isovalue);
  const level = model && (chosen ?? defaultIsovalue(model.scale.range));
  const overview = shown ? model?.overview : undefined;
  const surface = useMemo(() => {
    if (!overview || level === undefined) return undefined;
    const shape = perAxis(() => SURFACE_SIDE);
    const lattice = latticeOver(boxOf(domain), shape);
    return isosurface({ lattice, values: resample(overview, lattice, 'nearest') }, level);
  }, [overview, level, domain]);

  useEffect(() => {
    if (!surface) return undefined;
    const geometry = new BufferGeometry().setAttribute('position', new BufferAttribute(surface.positions, 3));
    geometry.setIndex(new BufferAttribute(surface.triangles, 1)).computeVertexNormals();
    const look = { color: '#e8d9b5', side: DoubleSide, transparent: true, opacity: 0.82, forceSinglePass: true };
    return world.add(new Mesh(geometry, new MeshPhongMaterial(look)));
  }, [world, surface]);
}

export function useVolume(world: World, { field, domain }: Display, crossing: Point): Answer<Voxels | undefined> {
  const wanted = useView((view) => view.volume) ? field : undefined;
  const opacity = useView((view) => view.volumeOpacity);
  const slicesShown = useView((view) => view.slicesShown);
  const answer = useLatest(wanted?.layer.key, async () => {
    const box = boxOf(domain);
    return wanted && voxelsOf(await wanted.layer.sample(box, VOLUME_NODES), box);
  });
  const voxels = answer.data;
  useEffect(() => () => voxels?.texture.dispose(), [voxels]);

  useEffect(() => {
    if (!voxels || !wanted) return undefined;
    const box = boxOf(domain);
    const inCube = (point: Point): Point => perAxis((axis) => (point[axis] - box[axis][0]) / lengthOf(box[axis]));
    const needsWaves = voxels.amplitudeOnly && !['amplitude', 'decibels'].includes(wanted.component);
    const amplitude = { ...wanted, component: 'amplitude', scale: fieldScale('amplitude', wanted.clip) } as const;
    const mesh = new Mesh(...volumeParts(voxels, needsWaves ? amplitude : wanted, opacity));
    const { uniforms } = mesh.material;
    mesh.position.copy(perAxis((axis) => box[axis][0]));
    mesh.scale.copy(perAxis((axis) => lengthOf(box[axis])));
    mesh.renderOrder = 1;
    uniforms.slices.value.copy(perAxis((axis) => (slicesShown[axis] ? inCube(crossing)[axis] : -1)));
    mesh.onBeforeRender = () => {
      const { phase } = usePhase.getState();
      uniforms.eye.value.copy(inCube(world.eye));
      uniforms.turn.value.set(Math.cos(phase), Math.sin(phase));
    };
    return world.add(mesh);
  }, [world, voxels, wanted, domain, opacity, slicesShown, crossing]);
  return answer;
}
