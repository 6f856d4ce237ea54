import { existsSync } from 'node:fs';
import { dirname, posix, resolve } from 'node:path';
import { InputError } from '../../engine/errors.ts';
import { LIMITS } from '../common/limits.ts';
import { ChoiceError, explained, listed, messageOf, type Notes } from '../common/notes.ts';
import { nameFor, type Quantity } from '../common/quantities.ts';
import { inflate, isGzip, isTar, isZip, type Member, tarMembers, zipMembers } from './archives.ts';
import type { FileSet } from './file-set.ts';
import { type InputFile, startsWith } from './input-file.ts';

/** A file with its wrappings taken off. */
export interface Unpacked {
  file: InputFile;
  /** The names in the innermost archive, if it came from one. */
  members?: string[];
  /** A file that this one names, beside it on disk or in its archive. */
  sibling(name: string): Promise<InputFile | undefined>;
}

export interface MemberChoice {
  /** The name that the user gave. */
  wanted?: string;
  /** Names under which a preset is distributed. */
  preferred?: RegExp;
  /** Picks among the arrays of an NPZ file. */
  quantity?: Quantity;
}

const NOT_A_MODEL =
  /(^|\/)(__MACOSX\/|\.[^/.]|readme|licen[cs]e|copying)|\.(pdf|docx?|html?|md|png|jpe?g|xml|json|prj|tfw|ovr)$/i;
const HEADER_FILE = /\.(rsf|hh?)$/i;
const OTHER_COMPRESSION = {
  bzip2: 'BZh91AY',
  xz: '\xfd7zXZ',
  '7-Zip': '7z\xbc\xaf\x27',
  Zstandard: '\x28\xb5\x2f\xfd',
  RAR: 'Rar!\x1a',
};

const leaf = (name: string): string => name.split(/[\\/]/).at(-1) ?? name;

function chooseMember(
  archive: string,
  members: Member[],
  { wanted, preferred, quantity = 'vp' }: MemberChoice,
  notes: Notes,
): Member {
  if (members.length === 0) throw new InputError(`${archive} is an empty archive. Copy it again.`);
  const names = members.map((member) => member.name);
  if (wanted !== undefined) {
    const answers = (name: string): boolean => name === wanted || name === `${wanted}.npy`;
    const exact = members.find((member) => answers(member.name));
    const found = exact ? [exact] : members.filter((member) => answers(leaf(member.name)));
    if (found.length === 1) return found[0];
    const wrapsAnother = members.length === 1 && /\.(zip|tar|t?gz|npz)$/i.test(members[0].name);
    if (!wrapsAnother) throw new ChoiceError(`${archive} holds no single file named "${wanted}"`, 'member', names);
  }
  if (members.length === 1) return members[0];
  const models = members.filter((member) => member.size > 0 && !NOT_A_MODEL.test(member.name));
  const arrays = names.filter((name) => name.endsWith('.npy')).map((name) => name.slice(0, -4));
  const choice = [
    models.filter((member) => preferred?.test(leaf(member.name))),
    models,
    models.filter((member) => HEADER_FILE.test(member.name)),
    models.filter(({ name }) => name === `${nameFor(quantity, arrays)}.npy`),
  ].find((candidates) => candidates.length === 1);
  if (!choice) throw new ChoiceError(`${archive} holds several files`, 'member', names);
  notes.assumptions.push(
    `Took ${listed([choice[0].name])} from the ${members.length} files in ${archive}; "member" picks another.`,
  );
  return choice[0];
}

const damage = (file: InputFile, cause: unknown): string =>
  `${file.name} cannot be unpacked (${messageOf(cause)}). Copy it again, or unpack it with another tool.`;
const orDamaged = <T>(file: InputFile, work: () => T): T => explained(work, (cause) => damage(file, cause));

async function gunzip(file: InputFile, files: FileSet): Promise<InputFile> {
  const name = file.name.replace(/\.gz$/i, '').replace(/\.tgz$/i, '.tar');
  return orDamaged(file, () => files.spool(name, inflate(file.chunks())));
}

export async function unpack(path: string, files: FileSet, choice: MemberChoice, notes: Notes): Promise<Unpacked> {
  let file = files.open(path);
  let sibling: Unpacked['sibling'] = async (name) => {
    const found = [name, leaf(name), `${leaf(name)}.gz`].map((each) => resolve(dirname(path), each)).find(existsSync);
    if (!found) return undefined;
    const opened = files.open(found);
    return isGzip(opened) ? gunzip(opened, files) : opened;
  };
  let { wanted } = choice;
  let names: string[] | undefined;

  for (let depth = 0; isGzip(file) || isZip(file) || isTar(file); depth++) {
    const archive = file;
    if (depth === LIMITS.archiveDepth) {
      throw new InputError(`${path} holds archives more than ${depth} deep. Unpack the file you need.`);
    }
    if (isGzip(archive)) {
      file = await gunzip(archive, files);
      continue;
    }
    const members = await orDamaged(archive, () =>
      isZip(archive) ? zipMembers(archive, (closer) => files.onClose(closer)) : tarMembers(archive),
    );
    const extract = (member: Member): Promise<InputFile> =>
      orDamaged(archive, async () => files.spool(leaf(member.name), await member.chunks()));
    const member = chooseMember(archive.name, members, { ...choice, wanted }, notes);
    if (wanted !== undefined && member.name.includes(wanted)) wanted = undefined;
    file = await extract(member);
    names = members.map(({ name }) => name);
    sibling = async (name) => {
      const beside = posix.join(posix.dirname(member.name), leaf(name));
      const found = members.find((other) => posix.normalize(other.name) === beside);
      return found && extract(found);
    };
  }

  for (const [kind, magic] of Object.entries(OTHER_COMPRESSION)) {
    if (startsWith(file, magic))
      throw new InputError(
        `${file.name} is packed with ${kind}. Unpack it first; gzip, zip and tar are read directly.`,
      );
  }
  if (file.size === 0) throw new InputError(`${file.name} is empty. Copy it again.`);
  if (startsWith(file, 'version https://git-lfs')) {
    throw new InputError(`${file.name} is a Git LFS pointer and not the file itself. Run "git lfs pull".`);
  }
  return { file, members: names, sibling };
}
