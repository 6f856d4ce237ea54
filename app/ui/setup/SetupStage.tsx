import { Loader, SegmentedControl } from '@mantine/core';
import { CircleAlert } from 'lucide-react';
import { type ReactNode, useEffect, useEffectEvent, useMemo } from 'react';
import type { Quantity } from '../../../models/common/quantities.ts';
import type { Role } from '../../../models/stations/station.ts';
import { resolveBoundaries } from '../../jobs/schema/domain.ts';
import type { PointsEntry } from '../../jobs/schema/points.ts';
import { Empty, Message } from '../controls/layout.tsx';
import type { Marker } from '../render/markers.ts';
import { type Display, QUANTITIES } from '../render/scales.ts';
import { Readout } from '../stage/Readout.tsx';
import { AxesMenu, ToolPicker } from '../stage/StageControls.tsx';
import { Views } from '../stage/Views.tsx';
import { useJob } from '../state/document.ts';
import { useModelPart } from '../state/layers.ts';
import { isMovable } from '../state/points.ts';
import { useSession } from '../state/session.ts';
import { ROLES, useSetup } from '../state/setup.ts';
import { moveSlice, setView, type Tool, useView } from '../state/view.ts';

const TOOL_HINTS: Record<Tool, string> = {
  move: 'Drag a star (source) or a triangle (receiver) to move it. Scroll to zoom; double-click to reset.',
  sources: 'Click in a view to place a source.',
  receivers: 'Click in a view to place a receiver.',
  line: 'Drag across a view to lay a line of receivers.',
  profile: 'Drag across a view to draw a profile.',
};

function endOf(entry: PointsEntry, index: number, count: number): Marker['end'] {
  if (!('line' in entry) || count < 2) return undefined;
  return index === 0 ? 'from' : index === count - 1 ? 'to' : undefined;
}

function useMarkers(editable: boolean): Marker[] {
  const job = useJob();
  const points = useSetup().points.data;
  const selected = useView((view) => (editable ? view.selected : undefined));
  return useMemo(
    () =>
      ROLES.flatMap((role) =>
        (points?.[role] ?? []).slice(0, job[role].length).flatMap((part, entry) =>
          part.points.map((point, index) => ({
            role,
            point,
            entry: editable && isMovable(job[role][entry]) ? entry : undefined,
            end: endOf(job[role][entry], index, part.points.length),
            selected: selected?.role === role && selected.entry === entry,
          })),
        ),
      ),
    [job, points, selected, editable],
  );
}

/** Points are placed on a slice, so taking up a tool brings the depth slice to the points of its kind. */
function useDepthOfTool(tool: Tool, markers: Marker[]): void {
  const alignSlice = useEffectEvent((role: Role) => {
    const last = markers.findLast((marker) => marker.role === role) ?? markers.at(-1);
    if (last) moveSlice('z', last.point.z);
  });
  useEffect(() => {
    if (tool !== 'move' && tool !== 'profile') alignSlice(tool === 'line' ? 'receivers' : tool);
  }, [tool]);
}

/** The model with its survey and boundaries. */
export function SetupStage(): ReactNode {
  const job = useJob();
  const { earth, plan } = useSetup();
  const page = useSession((session) => session.page);
  const tool = useView((view) => view.tool);
  const { domain, placement, terrain, quantities = [], fingerprint } = earth.data ?? {};
  const quantity = useView((view) => (quantities.includes(view.quantity) ? view.quantity : 'vp'));
  const model = useModelPart(job, domain, quantity, fingerprint);
  const editable = page === 'survey';
  const markers = useMarkers(editable);
  const layers = plan.data?.grids.at(-1)?.layers;
  const focus = markers.find(({ role }) => role === 'sources')?.point;
  const display = useMemo((): Display | undefined => {
    const surround =
      page === 'model'
        ? undefined
        : { boundaries: resolveBoundaries(job.boundaries), layers, hasTerrain: Boolean(terrain) };
    return domain && { domain, placement, terrain, model: model.data, markers, surround, editable, focus };
  }, [domain, placement, terrain, model.data, markers, page, job.boundaries, layers, editable, focus]);
  useEffect(() => (editable ? () => setView({ tool: 'move' }) : undefined), [editable]);

  useDepthOfTool(tool, markers);

  const error = earth.error ?? model.error;
  if (error || !display) {
    return (
      <div className="stage">
        {error ? (
          <Empty icon={CircleAlert} title="The model cannot be read" text={error} />
        ) : (
          <Loader m="auto" data-busy aria-label="Reading the model" />
        )}
      </div>
    );
  }
  return (
    <div className="stage" data-busy={earth.busy || model.busy || undefined}>
      <div className="stage-bar">
        <ToolPicker tools={editable ? ['move', 'sources', 'receivers', 'line', 'profile'] : ['move', 'profile']} />
        <span className="spacer" />
        {quantities.length > 1 && (
          <SegmentedControl
            aria-label="Property shown"
            data={quantities.map((value) => ({ value, label: QUANTITIES[value].name }))}
            value={quantity}
            onChange={(value) => setView({ quantity: value as Quantity, isovalue: undefined })}
          />
        )}
        <AxesMenu display={display} />
      </div>
      <Views display={display} />
      {plan.error && page !== 'check' && <Message kind="error">{plan.error}</Message>}
      <Readout
        display={display}
        hint={
          editable || tool !== 'move'
            ? TOOL_HINTS[tool]
            : 'Point at the model to read it. Scroll to zoom; double-click to reset.'
        }
      />
    </div>
  );
}
