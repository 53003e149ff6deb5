// Ports a select list.

import { integer, star } from '../../tree/build.js';
import type { Item, Name, Select, Star } from '../../tree/nodes.js';
import { portValue } from '../expressions/values.js';
import { collatedKey } from '../operations/differences.js';
import type { Port } from '../port.js';
import { hasKeySets } from '../read/group-keys.js';
import { itemName } from '../read/parts.js';
import { Scope } from '../resolve/scope.js';
import type { Value } from '../values/value.js';
import type { Listed } from './endings.js';
import { itemOf } from './ported.js';
import type { Needs } from './query.js';

/**
 * Lower-case aliases for columns. A name that repeats, or that an engine could not take, gets a
 * generated one.
 */
export function aliasesFor(port: Port, names: readonly string[]): Name[] {
  const taken = new Set<string>();
  return names.map((name) => {
    const key = name.toLowerCase();
    const isFit =
      !taken.has(key) && key.length <= 60 && /^[\p{L}_][\p{L}\d_$# ]*(?<! )$/u.test(key);
    taken.add(key);
    return isFit ? port.name(key) : port.fresh('col');
  });
}

type Entry = { name: string; value: Value; written?: Item; owner?: string } | Star;

/** The select list, with each `*` listed where its columns are known. */
export function portItems(
  block: Select,
  scope: Scope,
  needs: Needs,
): { items: Item[]; columns: Listed } {
  const { port } = scope;
  const isUnderExists =
    needs.noColumns &&
    !block.distinct &&
    block.orderBy.length === 0 &&
    block.items.every(({ expr }) => expr.kind === 'star');
  if (isUnderExists) return { items: [{ expr: integer(1) }], columns: [] };
  const entries = block.items.flatMap((item): Entry[] =>
    item.expr.kind === 'star'
      ? listStar(item.expr, scope)
      : [{ name: itemName(item), value: portValue(item.expr, scope), written: item }],
  );
  const named = entries.filter((entry) => 'name' in entry);
  const aliases = aliasesFor(
    port,
    named.map(({ name }) => name),
  );
  const columns = named.map((entry, index) => {
    const value = {
      ...(block.distinct ? collatedKey(port, entry.value, 'equality') : entry.value),
      nullable: entry.value.nullable || hasKeySets(block),
      stored: block.distinct ? undefined : entry.value.stored,
    };
    return { ...entry, value, alias: aliases[index]! };
  });
  let next = 0;
  return {
    items: entries.map((entry) => ('name' in entry ? itemOf(columns[next++]!) : { expr: entry })),
    columns,
  };
}

function listStar({ path, at }: Star, scope: Scope): Entry[] {
  const { port } = scope;
  const relations = scope.named(path);
  if (relations.length === 0) {
    throw port.refusal('UNREADABLE_SQL', 'This * is of no table in FROM. Correct its name.', at);
  }
  const isListed = relations.every(({ shape }) => shape.isComplete);
  if (!isListed && scope.carry) {
    throw port.refusal(
      'NEEDS_COLUMN_LIST',
      'The columns behind this * must be known. List them, or pass the schema.',
      at,
    );
  }
  if (path.length === 0 && scope.unlistedJoins.length > 0) {
    if (port.engine.has.has('joined columns first')) return [star()];
    throw port.refusal(
      'NEEDS_COLUMN_LIST',
      `${port.dialect.title} does not put the columns of USING or NATURAL first in a *. List the columns, or pass the schema.`,
      at,
    );
  }
  if (!isListed && path.length === 0 && scope.merged.length > 0) return [star()];
  const merged =
    path.length === 0
      ? scope.merged.map((field) => ({ name: field.name, value: scope.valueOf(field) }))
      : [];
  return [
    ...merged,
    ...relations.flatMap((relation): Entry[] => {
      if (!relation.shape.isComplete) return [star(relation.alias)];
      if (relation.table) port.found.starred.add(relation.table);
      return scope.starredFields(relation, path).map((field) => ({
        name: field.name,
        value: scope.valueOf(field, relation),
        owner: relation.key,
      }));
    }),
  ];
}
