import { ListChecks } from 'lucide-react';
import type { Workspace } from '../state/session.ts';
import { RunList } from './RunList.tsx';

export const workspace: Workspace = { id: 'runs', title: 'Runs', icon: ListChecks, Screen: RunList };
