import { AXES } from '../../../engine/axes.ts';
import type { Domain } from '../../../engine/grid/geometry.ts';
import type { Quantity } from '../../../models/common/quantities.ts';
import type { ChooseRequest, DesktopBridge } from '../../desktop/bridge.ts';
import type { Job } from '../../jobs/schema/job.ts';
import type { FileSpec } from '../../jobs/schema/model.ts';
import { fileName } from '../common/format.ts';
import { boxOf } from '../common/geometry.ts';
import { finiteRange } from '../render/paint.ts';
import { call, upload } from './connection.ts';
import { openDocument, useDocument } from './document.ts';
import { defaultEntry } from './points.ts';
import { showRun, titleOf } from './runs.ts';
import { goTo, notify, useSession, WORKSPACES } from './session.ts';
import { resetView } from './view.ts';

const POINTS_PER_WAVELENGTH = 6;
/** A first solve of about this many nodes takes seconds. */
const FIRST_NODES = { flat: 60_000, solid: 200_000 };

export function firstFrequency(domain: Domain, slowest: number): number {
  const box = boxOf(domain);
  const lengths = AXES.map((axis) => box[axis][1] - box[axis][0]).filter((length) => length > 0);
  const size = lengths.reduce((product, length) => product * length);
  const spacing = (size / FIRST_NODES[domain.y ? 'solid' : 'flat']) ** (1 / lengths.length);
  const frequency = slowest / (POINTS_PER_WAVELENGTH * spacing);
  return frequency > 0 ? Number(frequency.toPrecision(1)) : 5;
}

/** A job that runs at once on a model that was just imported. */
async function starterJob(vp: FileSpec): Promise<Job> {
  const earth = { model: { vp } };
  const { domain } = await call('model.describe', earth);
  const box = boxOf(domain);
  const { values } = await call('model.sample', { earth, quantity: 'vp', box, budget: 50_000 });
  return {
    name: fileName(vp.file).replace(/(?<=.)\.[^.]*(\.gz)?$/, ''),
    model: { vp },
    frequencies: [firstFrequency(domain, finiteRange(values)[0])],
    sources: [defaultEntry('point', 'sources', domain)],
    receivers: [defaultEntry('line', 'receivers', domain)],
  };
}

export const LAYERED_JOB: Job = {
  name: 'Flat layers',
  model: {
    vp: {
      layers: [
        { top: 0, value: 1500 },
        { top: 400, value: 2200 },
        { top: 1000, value: 3200 },
      ],
    },
  },
  domain: { x: [0, 3000], y: [0, 2000], z: [0, 1500] },
  boundaries: { top: 'free' },
  frequencies: [5],
  sources: [{ x: 1500, y: 1000, z: 100 }],
  receivers: [{ line: { from: { x: 100, y: 1000, z: 400 }, to: { x: 2900, y: 1000, z: 400 }, count: 57 } }],
};

export const desktop = (globalThis as { helmwaveDesktop?: DesktopBridge }).helmwaveDesktop;

/** The system's dialog on the desktop, and our own view of the server's folders in a browser. */
export async function choosePath(request: ChooseRequest): Promise<string | undefined> {
  if (desktop) return desktop.choose(request);
  const path = await new Promise<string | undefined>((answer) => {
    useSession.setState({ choosing: { ...request, answer } });
  });
  useSession.setState({ choosing: undefined });
  return path;
}

export function begin(...document: Parameters<typeof openDocument>): void {
  openDocument(...document);
  resetView();
  useSession.setState({ notices: [] });
  goTo('model');
}

/** Shows the import dialog, and hands on the layout that the user accepts. */
export function importFile(spec: FileSpec, quantity: Quantity, accept: (spec: FileSpec) => unknown): void {
  useSession.setState({ importing: { spec, quantity, accept } });
}

/** Starts a job on a model file: from `template` if there is one, or else with a survey that suits the model. */
export function beginWithModel(spec: FileSpec, template?: Job): void {
  importFile(spec, 'vp', async (vp) => {
    const job = template ? { ...template, model: { ...template.model, vp } } : await starterJob(vp);
    begin(job, { unsaved: true });
    await call('app.remember', vp.file);
  });
}

/** Opens a run folder, a job or a model, whichever the path is. */
export async function openPath(given: string): Promise<void> {
  const { kind, path } = await call('path.describe', given);
  for (const workspace of WORKSPACES) {
    if (await workspace.open?.(path)) return useSession.setState({ screen: workspace.id });
  }
  if (kind === 'file') return beginWithModel({ file: path });
  if (kind === 'run') return showRun(path, true);
  if (kind === 'folder')
    throw new Error(`${fileName(path)} holds no run.json. Choose a folder that a run has written.`);
  begin(await call('job.open', path), { path });
  await call('app.remember', path);
}

export async function chooseAndOpen(request: ChooseRequest): Promise<void> {
  const path = await choosePath(request);
  if (path) await openPath(path);
}

/** Of several files, a job or a header is the one to open; the rest are its data. */
export function leadingFile(paths: string[]): string {
  const first = (pattern: RegExp): string | undefined => paths.find((path) => pattern.test(path));
  return first(/(?<!\.npy)\.(json|ya?ml)$/i) ?? first(/\.(rsf|hh?|npy)$/i) ?? paths[0];
}

export async function openDropped(files: File[]): Promise<void> {
  if (files.length === 0) return;
  if (!desktop) notify('done', `Copying ${files.map((file) => file.name).join(', ')}…`);
  await openPath(
    leadingFile(desktop ? await Promise.all(files.map((file) => desktop.admit(file))) : await upload(files)),
  );
}

/** A title as the stem of a file's name. */
export const stemOf = (title: string): string => title.toLowerCase().replace(/[^\p{L}\p{N}.]+/gu, '-');

export async function saveJob(askWhere: boolean): Promise<void> {
  const document = useDocument.getState();
  const name = `${stemOf(titleOf(document))}.job.json`;
  const path = (!askWhere && document.path) || (await choosePath({ mode: 'save', title: 'Save the job', name }));
  if (!path) return;
  await call('job.save', { path, job: document.job });
  if (useDocument.getState().id === document.id) useDocument.setState({ path, saved: document.job });
  await call('app.remember', path);
  notify('done', `Saved ${path}`);
}
