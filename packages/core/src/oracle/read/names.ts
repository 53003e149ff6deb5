// Finds the names in a statement that must be looked up in the catalog before it is ported.

import { rewrite, TOP } from '../../analyze/scope.js';
import { sourcesOf } from '../../analyze/sources.js';
import { select } from '../../tree/build.js';
import type { Expr, Name, Query } from '../../tree/nodes.js';
import { mapExprs } from '../../tree/walk.js';
import { isDual } from '../idioms.js';
import { listedIn, oracleName } from './parts.js';
import type { OracleStatement } from './statement.js';

/** @internal A name as Oracle has it: in upper case, unless it was quoted. */
export interface ObjectName {
  readonly schema?: string;
  readonly name: string;
  /** It is called. Otherwise it names a table, a view or a sequence. */
  readonly isFunction?: boolean;
}

/** A query that holds all the tables and expressions of a statement. */
function asQuery(statement: OracleStatement): Query {
  if (statement.verb === 'select') return statement.query;
  if (statement.verb === 'insert all') {
    const { branches, query } = statement;
    const queries = [query, ...branches.flatMap(({ inserts }) => inserts.map(asQuery))];
    return select(
      branches.flatMap(({ when }) => (when ? [{ expr: when }] : [])),
      queries.map((each) => ({ joiner: ',', relation: { kind: 'view', query: each } })),
    );
  }
  const exprs: (Expr | undefined)[] = statement.returning.map(({ expr }) => expr);
  const from = [statement.target];
  if (statement.verb === 'insert') {
    exprs.push(...statement.rows.flat());
    if (statement.query) {
      from.push({ joiner: ',', relation: { kind: 'view', query: statement.query } });
    }
  } else if (statement.verb === 'merge') {
    const { source, on, update, insert } = statement;
    from.push(source);
    exprs.push(
      on,
      update?.where,
      update?.deleteWhere,
      insert?.where,
      ...(insert?.values ?? []),
      ...(update?.set ?? []).map(({ value }) => value),
    );
  } else {
    exprs.push(statement.where, ...statement.set.map(({ value }) => value));
  }
  return select(
    exprs.flatMap((expr) => (expr ? [{ expr }] : [])),
    from,
  );
}

/** @internal What a statement names. */
export interface Named {
  /** The tables, views, sequences and functions that it names. */
  readonly names: readonly ObjectName[];
  /** Which of those are sequences, in upper case. */
  readonly sequences?: readonly string[];
  /** It reads the CURRVAL that an earlier statement left on the connection. */
  readonly readsEarlierValue?: boolean;
  /** The columns that it sets, if it changes rows and adds none. */
  readonly updates?: { readonly table: string; readonly columns: readonly string[] };
}

/** Takes the owner off a name: with the owner HR, `hr.employees` is the current schema's `employees`. */
export function withoutOwner<Part extends Pick<Name, 'text'>>(
  path: readonly Part[],
  owner: string | undefined,
): readonly Part[] {
  return path.length > 1 && oracleName(path[0]!) === owner ? path.slice(1) : path;
}

function updatesOf(statement: OracleStatement): Named['updates'] {
  const set =
    statement.verb === 'update'
      ? statement.set
      : statement.verb === 'merge' && !statement.insert && statement.update?.set;
  if (!set || !('target' in statement) || statement.target.relation.kind !== 'table') {
    return undefined;
  }
  return {
    table: oracleName(statement.target.relation.path.at(-1)!),
    columns: set
      .flatMap(({ target }) => listedIn(target))
      .flatMap((each) => (each.kind === 'column' ? [oracleName(each.name)] : [])),
  };
}

export function namesIn(
  statement: OracleStatement,
  isBuiltIn: (name: string) => boolean,
  owner?: string,
): Named {
  const found = new Map<string, ObjectName>();
  const sequences = { nextval: new Set<string>(), currval: new Set<string>() };
  const note = (path: readonly Pick<Name, 'text'>[], isFunction = false): void => {
    const [name, schema] = withoutOwner(path, owner).map(oracleName).reverse();
    const named = { ...(schema && { schema }), name: name!, ...(isFunction && { isFunction }) };
    found.set(JSON.stringify(named), named);
  };
  const visit = (expr: Expr): void => {
    // A type such as `DAY(3)` looks like a call, but has no place in the text.
    if (expr.kind === 'call' && expr.name.at !== undefined && !isBuiltIn(expr.name.word)) {
      note(pathOfCall(expr.name.text), true);
    }
    if ('parts' in expr) expr.parts.forEach(visit);
    if (expr.kind !== 'column' || expr.path.length === 0) return;
    if (expr.name.key === 'nextval' || expr.name.key === 'currval') {
      sequences[expr.name.key].add(expr.path.at(-1)!.key.toUpperCase());
      note(expr.path);
    }
  };
  rewrite(asQuery(statement), TOP, {
    // The walkers do not go into a hierarchy, so its conditions join the select list.
    enter(query) {
      if (query.kind !== 'select' || !query.hierarchy) return query;
      const { startWith, connectBy, siblings } = query.hierarchy;
      const added = [{ expr: connectBy }, ...(startWith ? [{ expr: startWith }] : []), ...siblings];
      return { ...query, items: [...query.items, ...added] };
    },
    leave(query) {
      for (const { relation } of sourcesOf(query)) {
        if (relation.kind === 'table' && !relation.cte && !isDual(relation.path)) {
          note(relation.path);
        }
      }
      return mapExprs(query, (expr) => (visit(expr), expr));
    },
  });
  return {
    names: [...found.values()],
    sequences: [...sequences.nextval, ...sequences.currval],
    readsEarlierValue: !sequences.currval.isSubsetOf(sequences.nextval),
    updates: updatesOf(statement),
  };
}

/** The parts of a function's name, such as `billing."Tax"`. */
export function pathOfCall(written: string): { text: string }[] {
  return (written.match(/"[^"]*"|[^".]+/g) ?? []).map((text) => ({ text }));
}
