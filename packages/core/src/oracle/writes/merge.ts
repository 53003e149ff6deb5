// Ports MERGE: as the engine's own, or else as the one write that does the same.

import { group, subquery, text } from '../../tree/build.js';
import { allOf } from '../../tree/conditions.js';
import type { Expr, Source } from '../../tree/nodes.js';
import { portCondition, portFilter } from '../expressions/conditions.js';
import { drawsNext } from '../expressions/stored-sequences.js';
import { TRIAL } from '../queries/query.js';
import type { PortedStatement } from '../queries/results.js';
import { portSource } from '../queries/sources.js';
import type { Merge } from '../read/statement.js';
import { Scope } from '../resolve/scope.js';
import { deleteTest } from '../rewrite/merge.js';
import { Rewriting } from '../rewrite/rewriting.js';
import { assignmentList, columnList, tableName, targetColumnsFor } from './insert.js';
import { mergeAsOneWrite } from './merge-shapes.js';
import { portAssignments, portStored, portTarget, type MergeParts } from './target.js';

/** Ports a MERGE as one statement, or gives undefined where the engine needs several. */
export function portMerge(written: Merge, scope: Scope): PortedStatement | undefined {
  const { port } = scope;
  const { at } = port;
  const target = portTarget(written.target, scope);
  const source = portSource(written.source, scope);
  const sourceRelation = scope.relations[1]!;
  const test = (condition: Expr | undefined, within = scope): Expr | undefined =>
    condition && portCondition(condition, within).expr;
  // What is inserted can read only the source.
  const { isSingleRow } = sourceRelation.shape;
  if (!port.engine.sequence && !isSingleRow && drawsNext(written.insert?.values ?? [])) {
    return undefined;
  }
  const ofSource = new Scope(port.engine.sequence ? port : port.with({ isSingleRow }));
  ofSource.relations.push(sourceRelation);
  const slots = targetColumnsFor(port, target, written.insert?.columns);
  const parts: MergeParts = {
    written,
    target,
    source,
    sourceRelation,
    on: portFilter(written.on, scope),
    update: written.update && {
      set: portAssignments(written.update.set, target, scope),
      where: test(written.update.where),
    },
    insert: written.insert && {
      slots,
      values: portStored(written.insert.values, slots, target, ofSource),
      where: test(written.insert.where, ofSource),
    },
  };
  if (!port.engine.has.has('MERGE')) return mergeAsOneWrite(parts, scope);
  return { query: { kind: 'command', at, parts: nativeMerge(parts, scope) } };
}

function named(source: Source): Expr[] {
  const { relation, alias } = source;
  return [
    relation.kind === 'view' ? subquery('list', relation.query) : tableName(source),
    ...(alias ? [text(`as ${alias.text}`)] : []),
  ];
}

function nativeMerge(
  { written, target, source, on, update, insert }: MergeParts,
  scope: Scope,
): Expr[] {
  const when = (opening: string, conditions: (Expr | undefined)[]): Expr[] => {
    const all = allOf(conditions.filter((each) => each !== undefined));
    return [text(opening), ...(all ? [text('and'), group([all])] : []), text('then')];
  };
  const parts = [
    text('merge'),
    text('into'),
    ...named(target.source),
    text('using'),
    ...named(source),
    text('on'),
    group([on]),
  ];
  if (written.update?.deleteWhere) {
    const isDeleted = deleteTest(written, new Rewriting(new Scope(scope.port), TRIAL));
    parts.push(
      ...when('when matched', [update!.where, portCondition(isDeleted, scope).expr]),
      text('delete'),
    );
  }
  if (update) {
    parts.push(
      ...when('when matched', [update.where]),
      text('update set'),
      assignmentList(update.set),
    );
  }
  if (insert) {
    const columns = written.insert!.columns ? [columnList(insert.slots)] : [];
    parts.push(
      ...when('when not matched', [insert.where]),
      text('insert'),
      ...columns,
      text('values'),
      group(insert.values.map(({ expr }) => expr)),
    );
  }
  return parts;
}
