// Infers a block's unique keys, and whether it returns at most one row.

import { holds, plainName } from '../../tree/build.js';
import { conjuncts, unwrap } from '../../tree/conditions.js';
import { Holds, type Expr, type Select } from '../../tree/nodes.js';
import { hasKeySets } from '../read/group-keys.js';
import { columnsIn, sameWritten } from '../read/parts.js';
import { ownField } from '../resolve/owners.js';
import { isRowid } from '../resolve/rowid.js';
import type { Scope } from '../resolve/scope.js';
import { isNumber } from '../values/value.js';
import type { Listed } from './endings.js';

/** The sets of a block's columns that no two of its rows share. */
export function keysOf(block: Select, columns: Listed, { relations }: Scope): string[][] {
  const namesOf = (found: readonly (Listed[number] | undefined)[]): string[][] =>
    found.includes(undefined) ? [] : [found.map((each) => each!.name.toLowerCase())];
  const [relation, other] = relations;
  const selecting = (key: string): Listed[number] | undefined => {
    const field = relation!.field(plainName(key));
    return columns.find(({ value, written }) =>
      field
        ? value.expr === field.value.expr
        : written?.expr.kind === 'column' && written.expr.name.key === key,
    );
  };
  if (block.groupBy.length > 0) {
    return hasKeySets(block)
      ? []
      : namesOf(
          block.groupBy.map((key) =>
            columns.find(({ written }) => written && sameWritten(written.expr, key)),
          ),
        );
  }
  const rowid = relation?.table && columns.find(({ written }) => written && isRowid(written.expr));
  const inherited =
    relation && !other && !block.hierarchy
      ? [...relation.shape.keys.flatMap((key) => namesOf(key.map(selecting))), ...namesOf([rowid])]
      : [];
  return block.distinct && block.items.length <= columns.length
    ? [...inherited, ...namesOf(columns)]
    : inherited;
}

/** Whether the block has `ROWNUM = 1`, fetches one row, or asks its one table for one value of a key. */
export function hasAtMostOneRow(block: Select, scope: Scope): boolean {
  const isOne = (expr: Expr | undefined): boolean => expr?.kind === 'literal' && expr.text === '1';
  if (isOne(block.limit?.count) && !block.limit!.ties && !block.limit!.percent) return true;
  if (block.hierarchy || hasKeySets(block)) return false;
  const [relation, other] = scope.relations;
  const fixed = new Set<string>();
  const noteIfFixed = (own: Expr, value: Expr): void => {
    const field = ownField(own, scope);
    // Converted to a number, two texts of a key could both match. So could two forms of a date.
    const isExact = field && isNumber(field.value);
    const isOuter = columnsIn(value).every((each) => scope.find(each)?.scope !== scope);
    if (isExact && isOuter && !holds(value, ~Holds.column)) fixed.add(field.name.toLowerCase());
  };
  for (const condition of conjuncts(block.where).map(unwrap)) {
    if (condition.kind !== 'operation' || !/^<?=$/.test(condition.operator)) continue;
    const [left, right] = condition.parts as [Expr, Expr];
    if (left.kind === 'rownum' && isOne(right)) return true;
    if (condition.operator !== '=') continue;
    noteIfFixed(left, right);
    noteIfFixed(right, left);
  }
  return (
    !!relation && !other && relation.shape.keys.some((key) => key.every((name) => fixed.has(name)))
  );
}
