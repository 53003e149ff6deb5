// For an engine with no MERGE, checks whether one INSERT, UPDATE or upsert does the same.
// `upsert.ts` writes that statement.

import { unlessRefused } from '../../errors.js';
import { conjuncts, unwrap } from '../../tree/conditions.js';
import { sameExpr } from '../../tree/equal.js';
import type { Column, Expr } from '../../tree/nodes.js';
import { portValue } from '../expressions/values.js';
import type { Port } from '../port.js';
import type { PortedStatement } from '../queries/results.js';
import { columnsIn, isDefault, sidesOfEquality } from '../read/parts.js';
import { ownersOf } from '../resolve/owners.js';
import type { Relation, Scope } from '../resolve/scope.js';
import { subqueryReads } from '../rewrite/merge.js';
import { numberText } from '../values/scalars.js';
import type { MergeParts } from './target.js';
import { insertUnmatched, updateMatched, upsert } from './upsert.js';

/** The equalities of ON between a column of the target and a value that does not depend on it. */
function matchesIn({ written, target }: MergeParts, scope: Scope): { key: string; value: Expr }[] {
  const isOfTarget = (expr: Expr): boolean => ownersOf(columnsIn(expr), scope).has(target.relation);
  return conjuncts(written.on).flatMap((condition) => {
    const sides = sidesOfEquality(condition).map(unwrap);
    const own = sides.find((side): side is Column => side.kind === 'column' && isOfTarget(side));
    const value = sides.find((side) => side !== own);
    if (!own || !value || isOfTarget(value)) return [];
    // Converted to a number, two texts of a unique column could both match.
    const isConverted =
      portValue(own, scope).kind === 'text' &&
      !/^(?:text|null|unknown)$/.test(portValue(value, scope).kind);
    return isConverted ? [] : [{ key: own.name.key, value }];
  });
}

function isUniqueOn({ shape, fields }: Relation, names: readonly string[], port: Port): boolean {
  if (shape.isSingleRow || shape.keys.some((key) => key.every((name) => names.includes(name)))) {
    return true;
  }
  // Constant rows, as in `SELECT :1 id FROM dual UNION ALL ...`, are unique if their values differ.
  const keys = shape.rows?.map((row, place) => {
    const values = row.filter((_, index) => names.includes(fields[index]!.name.toLowerCase()));
    if (!values.every((each) => each.constant || each.isParameter)) return undefined;
    const known = values.map((each) => port.known(each, 'the keys that are merged', String(place)));
    // Keys count as equal if a numeric conversion or a lenient collation could make them so.
    return known
      .map(
        (each) =>
          numberText(each) ??
          each
            ?.normalize('NFD')
            .replace(/\p{M}| +$/gu, '')
            .toLowerCase(),
      )
      .join('\0');
  });
  return !!keys && !keys.includes(undefined) && new Set(keys).size === keys.length;
}

export function mergeAsOneWrite(parts: MergeParts, scope: Scope): PortedStatement | undefined {
  const { port } = scope;
  const { written, target, sourceRelation, update, insert } = parts;
  if (written.update?.deleteWhere || written.insert?.values.some(isDefault)) return undefined;
  if (written.isChecked) return { query: updateMatched(parts, scope) };
  if (!update) return { query: insertUnmatched(parts, port.at) };

  // Oracle fails when a row is matched twice, where these engines would take one of the matches.
  const matches = unlessRefused(() => matchesIn(parts, scope)) ?? [];
  const sourceKeys = matches.flatMap(({ value }) =>
    value.kind === 'column' ? [value.name.key] : [],
  );
  if (!isUniqueOn(sourceRelation, sourceKeys, port)) return undefined;
  if (!insert) return { query: updateMatched(parts, scope) };

  if (written.update!.set.some(({ value }) => isDefault(value))) return undefined;
  const isInsertedAsMatched = (name: string): boolean => {
    const inserted =
      written.insert!.values[insert.slots.findIndex((slot) => slot.name.key === name)];
    return (
      !!inserted &&
      matches.some(({ key, value }) => key === name && isSameValue(value, inserted, scope))
    );
  };
  const key = target.relation.shape.keys.find(
    (each) => each.every(isInsertedAsMatched) && matches.every((match) => each.includes(match.key)),
  );
  // An upsert must match on a key of the table alone, and insert that key's values.
  if (!key || matches.length !== conjuncts(written.on).length) return undefined;
  if (subqueryReads([update.where, ...update.set.map(({ value }) => value)], target.source)) {
    return undefined;
  }
  return upsert(parts, key, scope);
}

function isSameValue(a: Expr, b: Expr, scope: Scope): boolean {
  const [first, second] = [portValue(a, scope), unlessRefused(() => portValue(b, scope))];
  if (first.constant && second?.constant) {
    // Two placeholders can have one value, and then only this call is known to be right.
    const what = 'the key that is inserted';
    return (
      first.constant.key === second.constant.key ||
      scope.port.known(first, what, '') === scope.port.known(second, what, '')
    );
  }
  const isSameColumn = a.kind === 'column' && b.kind === 'column' && a.name.key === b.name.key;
  return isSameColumn || sameExpr(a, b) || (!!first.isParameter && !!second?.isParameter);
}
