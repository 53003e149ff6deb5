// Ports the steps of a write that takes several statements. `session/steps.ts` runs them.

import { integer, select, subquery, text } from '../../tree/build.js';
import type { Name, Query } from '../../tree/nodes.js';
import { drawingForEachRow } from '../expressions/stored-sequences.js';
import type { Port } from '../port.js';
import { relationOf, type PortedQuery } from '../queries/ported.js';
import { portQuery } from '../queries/query.js';
import { asResult, type PortedStatement } from '../queries/results.js';
import type { OracleWrite } from '../read/statement.js';
import { Relation, Scope, type Defined } from '../resolve/scope.js';
import type { Steps } from '../rewrite/steps.js';

/** `portWrite` ports one of the writes, in a scope that knows the stored rows. */
export function portSteps(
  { stage, check, writes, result }: Steps,
  port: Port,
  portWrite: (written: OracleWrite, scope: Scope) => PortedStatement,
): PortedStatement {
  const [first, second] = writes;
  if (!stage && !check && !second) return portWrite(first!, new Scope(port));
  const { dropTemporary } = port.engine;
  if (!dropTemporary) {
    throw port.lacks(
      'This INSERT ALL or INSERT FIRST',
      'Write one INSERT for each table, in a transaction.',
    );
  }
  const stored = stage && (port.engine.sequence ? stage.query : drawingForEachRow(stage.query));
  // The first step finds out the kinds of the stored columns, before the others are ported.
  let rows: PortedQuery;
  const store = (own: Port): PortedStatement => {
    const { name } = stage!;
    rows = portQuery(stored!, new Scope(own));
    const parts = [
      text(`create temporary table ${name.text} as`),
      subquery('statement', rows.query),
    ];
    return {
      query: { kind: 'command', at: own.at, parts },
      stage: name.text,
      drop: `${dropTemporary} ${name.text}`,
    };
  };
  const scopeFor = (own: Port): Scope => {
    const outer = new Scope(own);
    const relationAs: Defined['relationAs'] = (key, alias) => storedRelation(own, rows, key, alias);
    if (stage) outer.ctes.set(stage.name.key, { name: stage.name, relationAs });
    return new Scope(own, outer);
  };
  const sample = stored ?? select([{ expr: integer(1) }], [first!.target]);
  return {
    query: portQuery(sample, new Scope(port)).query,
    steps: [
      ...(stage ? [store] : []),
      ...(check ? [(own: Port) => ({ query: portQuery(check, scopeFor(own)).query })] : []),
      ...writes.map((written) => (own: Port) => portWrite(written, scopeFor(own))),
      ...(result ? [(own: Port) => portResult(result, scopeFor(own))] : []),
    ],
  };
}

function portResult(query: Query, scope: Scope): PortedStatement {
  const { ported, columns } = asResult(scope.port, portQuery(query, scope), 'exact');
  return { query: ported.query, columns };
}

/**
 * MariaDB stores a bind's text in the connection's collation, which it cannot compare with a column
 * that has another. An explicit collation settles that.
 */
function storedRelation(port: Port, rows: PortedQuery, key: string, alias: Name): Relation {
  const relation = relationOf(port, rows, key, alias);
  const { collation } = port.engine;
  if (!collation || collation.affectsOnlyOrder) return relation;
  const fields = relation.fields.map(({ name, value }) => {
    const isComputed = value.kind === 'text' && !value.origin;
    return { name, value: isComputed ? { ...value, expr: collation.binary(value) } : value };
  });
  return new Relation(key, alias, fields, relation.shape, relation.rowid);
}
