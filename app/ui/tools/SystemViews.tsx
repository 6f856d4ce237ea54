import { Anchor, Table } from '@mantine/core';
import type { ReactNode } from 'react';
import { countOf } from '../../../engine/format.ts';
import type { LinsolveRecord } from '../../workflows/matrices/linsolve.ts';
import type { Ranking } from '../../workflows/matrices/rank-methods.ts';
import { formatCount, formatNumber } from '../common/format.ts';
import { Block, Fold, Hint, Message, Messages } from '../controls/layout.tsx';
import { editorOf } from './state.ts';

const HEADINGS = ['Iterations', 'Set-up (s)', 'Solve (s)', 'Total (s)', 'Fill', 'Residual'];

/** A stored record holds null where a breakdown left no number. */
const residualOf = ({ residual }: LinsolveRecord): string =>
  Number.isFinite(residual) ? residual.toExponential(1) : '–';

function MethodTable({ records }: { records: LinsolveRecord[] }): ReactNode {
  return (
    <Table fz={13} highlightOnHover>
      <Table.Thead>
        <Table.Tr>
          <Table.Th>Method</Table.Th>
          {HEADINGS.map((heading) => (
            <Table.Th key={heading} ta="right">
              {heading}
            </Table.Th>
          ))}
        </Table.Tr>
      </Table.Thead>
      <Table.Tbody>
        {records.map((record) => {
          const { method, krylov, converged, iterations, setupSeconds, solveSeconds, fill } = record;
          const cells = [
            `${formatCount(iterations)}${converged ? '' : ' (missed)'}`,
            ...[setupSeconds, solveSeconds, setupSeconds + solveSeconds].map((seconds) => seconds.toFixed(3)),
            formatNumber(fill, 2),
            residualOf(record),
          ];
          return (
            <Table.Tr key={method} aria-label={method} c={converged ? undefined : 'dimmed'}>
              <Table.Td>
                <Anchor
                  component="button"
                  fz={13}
                  title="Choose this method"
                  onClick={() => editorOf('system')({ method })}
                >
                  {method}
                </Anchor>{' '}
                <span className="unit">{krylov.toUpperCase()}</span>
              </Table.Td>
              {cells.map((cell, index) => (
                <Table.Td key={HEADINGS[index]} ta="right">
                  {cell}
                </Table.Td>
              ))}
            </Table.Tr>
          );
        })}
      </Table.Tbody>
    </Table>
  );
}

export function SolutionView({ record }: { record: LinsolveRecord }): ReactNode {
  const met = record.normalResidual === undefined ? 'The system is solved.' : 'This is the least-squares fit.';
  return (
    <Block title="Result">
      {record.converged ? (
        <Message kind="good">{met}</Message>
      ) : (
        <Message kind="error">The tolerance was missed, so there is no solution.</Message>
      )}
      <Messages kind="warning" texts={record.notes} />
      <MethodTable records={[record]} />
    </Block>
  );
}

export function RankingView({ record: { title, tolerance, methods, skipped } }: { record: Ranking }): ReactNode {
  return (
    <div style={{ overflowY: 'auto' }}>
      <Block title="Quickest first" note={`${title}, to ${tolerance.toExponential()}`}>
        <MethodTable records={methods} />
      </Block>
      {skipped.length > 0 && (
        <Fold title="Left out" summary={countOf(skipped.length, 'method')}>
          {skipped.map(({ name, reason }) => (
            <Hint key={name}>
              {name}: {reason}.
            </Hint>
          ))}
        </Fold>
      )}
    </div>
  );
}
