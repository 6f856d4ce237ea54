import {
  AmbientLight,
  type BufferGeometry,
  DirectionalLight,
  Group,
  type LineLoop,
  type Material,
  type Mesh,
  PerspectiveCamera,
  Plane,
  Raycaster,
  Scene,
  Vector2,
  Vector3,
  WebGLRenderer,
} from 'three';
import { AXES, type Axis, perAxis } from '../../../engine/axes.ts';
import type { Point } from '../../../engine/grid/geometry.ts';
import type { Box } from '../../server/sampling/samples.ts';
import { lengthOf, middleOf } from '../common/geometry.ts';
import type { Pen, Pixel, Size } from '../render/frame.ts';
import { finiteRange } from '../render/paint.ts';

export const vectorOf = ({ x, y, z }: Point): Vector3 => new Vector3(x, y, z);
/** Where the camera stands to look along each axis, so that the picture lies as that section does. */
const STANDPOINTS = {
  x: new Vector3(1, 0, 0),
  y: new Vector3(0, -1, 0),
  // Straight above, the camera would not know which way is north.
  z: new Vector3(0, -1e-3, 1),
  oblique: new Vector3(0.62, -1, 0.56).normalize(),
};
const FIELD_OF_VIEW = 28;
/** Pixels left round the box for the labels of its axes. */
const LABEL_ROOM = { side: 66, above: 10, below: 26 };

let shared: WebGLRenderer | null | undefined;

/** One context serves every scene, since a browser allows only a few. Null where there is no WebGL 2. */
export function renderer(): WebGLRenderer | null {
  try {
    if (shared === undefined) shared = new WebGLRenderer({ alpha: true, antialias: true });
  } catch {
    shared = null;
  }
  return shared;
}

export function cornersOf(box: Box): Point[] {
  return Array.from({ length: 8 }, (_, corner) => perAxis((axis) => box[axis][(corner >> AXES.indexOf(axis)) & 1]));
}

/** A three.js scene whose content is given in the model's metres, with depth down. */
export class World {
  readonly camera = new PerspectiveCamera(FIELD_OF_VIEW, 1, 0.02, 50);
  private readonly scene = new Scene();
  private readonly metres = new Group();
  private standpoint = STANDPOINTS.oblique;
  size: Size = { width: 1, height: 1 };

  constructor() {
    const light = new DirectionalLight(0xffffff, 2.2);
    light.position.set(0.6, 1, 0.4);
    this.camera.up.set(0, 0, 1);
    this.camera.add(light);
    this.scene.add(this.camera, this.metres, new AmbientLight(0xffffff, 1.1));
    this.lookAlong();
  }

  lookAlong(axis?: Axis): void {
    this.standpoint = STANDPOINTS[axis ?? 'oblique'];
    this.camera.position.copy(this.standpoint).multiplyScalar(3);
    this.camera.lookAt(0, 0, 0);
  }

  /** Scales a box so that it fills the view from the camera's standpoint. */
  fit(box: Box, size: Size, exaggeration: number): void {
    this.size = size;
    const longest = Math.max(lengthOf(box.x), lengthOf(box.y), exaggeration * lengthOf(box.z));
    const scale = new Vector3(1, 1, -exaggeration).divideScalar(longest);
    this.metres.scale.copy(scale);
    this.metres.position.copy(vectorOf(perAxis((axis) => -middleOf(box[axis]))).multiply(scale));
    this.metres.updateMatrixWorld();
    const home = new PerspectiveCamera(FIELD_OF_VIEW, size.width / size.height);
    home.up.copy(this.camera.up);
    home.position.copy(this.standpoint).multiplyScalar(3);
    home.lookAt(0, 0, 0);
    home.updateMatrixWorld();
    const seen = cornersOf(box).map((corner) => this.metres.localToWorld(vectorOf(corner)).project(home));
    const [across, up] = (['x', 'y'] as const).map((axis) => finiteRange(seen.map((corner) => corner[axis])));
    const zoom = Math.min(
      (2 * Math.max(0.3, 1 - (2 * LABEL_ROOM.side) / size.width)) / lengthOf(across),
      (2 * Math.max(0.3, 1 - (LABEL_ROOM.above + LABEL_ROOM.below) / size.height)) / lengthOf(up),
    );
    // In perspective the near corner hangs low, so the middle of the box is not the middle of its picture.
    const drop = (LABEL_ROOM.below - LABEL_ROOM.above - zoom * middleOf(up) * size.height) / 2;
    this.camera.zoom = zoom;
    this.camera.setViewOffset(
      size.width,
      size.height,
      (zoom * middleOf(across) * size.width) / 2,
      drop,
      size.width,
      size.height,
    );
  }

  /** Adds a part, and gives the function that takes it away and frees it. */
  add(mesh: Mesh<BufferGeometry, Material> | LineLoop<BufferGeometry, Material>): () => void {
    this.metres.add(mesh);
    return () => {
      mesh.removeFromParent();
      mesh.geometry.dispose();
      mesh.material.dispose();
    };
  }

  draw(pen: Pen): void {
    const gl = renderer();
    if (!gl) return;
    const ratio = pen.getTransform().a;
    const [width, height] = [this.size.width, this.size.height].map((side) => Math.round(side * ratio));
    if (gl.domElement.width !== width || gl.domElement.height !== height) gl.setSize(width, height, false);
    gl.render(this.scene, this.camera);
    pen.drawImage(gl.domElement, 0, 0, this.size.width, this.size.height);
  }

  isEndOn(axis: Axis): boolean {
    return Math.abs(this.camera.getWorldDirection(new Vector3())[axis]) > 0.97;
  }

  get eye(): Point {
    return this.metres.worldToLocal(this.camera.position.clone());
  }

  project(point: Point): Pixel {
    this.camera.updateMatrixWorld();
    const { x, y } = this.metres.localToWorld(vectorOf(point)).project(this.camera);
    return [((1 + x) * this.size.width) / 2, ((1 - y) * this.size.height) / 2];
  }

  /** Where the line of sight through a pixel meets the plane on which `axis` has a value. */
  onPlane([x, y]: Pixel, axis: Axis, value: number): Point | undefined {
    const caster = new Raycaster();
    caster.setFromCamera(new Vector2((2 * x) / this.size.width - 1, 1 - (2 * y) / this.size.height), this.camera);
    const ray = caster.ray.applyMatrix4(this.metres.matrixWorld.clone().invert());
    const plane = new Plane(vectorOf(perAxis((other) => Number(other === axis))), -value);
    const hit = ray.intersectPlane(plane, new Vector3());
    return hit ? { x: hit.x, y: hit.y, z: hit.z, [axis]: value } : undefined;
  }
}
