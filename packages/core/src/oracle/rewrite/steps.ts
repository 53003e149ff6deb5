// What the writes that take several statements share.

import { nameOf, sourcesOf } from '../../analyze/sources.js';
import { column, integer, select, star } from '../../tree/build.js';
import type { Expr, Item, Name, Query, Select, Source } from '../../tree/nodes.js';
import { someQuery } from '../../tree/walk.js';
import { FUNCTIONS } from '../functions/index.js';
import { isDual } from '../idioms.js';
import type { Port } from '../port.js';
import { isDefault, isDraw, wordsOf } from '../read/parts.js';
import type { Insert, OracleWrite } from '../read/statement.js';
import { oracle } from '../read/template.js';
import { caseWhen } from '../values/template.js';
import type { Rewriting } from './rewriting.js';
import { queryHas } from './views.js';

/** The statements that together do one write. They run in this order, and are all or nothing. */
export interface Steps {
  /** Rows that are stored first, so that later steps see them as they were. They read it by `name`. */
  readonly stage?: { readonly name: Name; readonly query: Query };
  /** A query that finds a row if a MERGE matches one twice, which makes it fail. */
  readonly check?: Query;
  readonly writes: readonly OracleWrite[];
  /** A query that runs last, and gives the rows of RETURNING. */
  readonly result?: Query;
}

/** A source's rows in a temporary table, with more columns that are worked out as they are stored. */
export class Stage {
  private readonly name: Name;
  private readonly added: Item[] = [];

  /** `source` must have a name, which the stored rows take over. */
  constructor(
    private readonly source: Source,
    private readonly port: Port,
  ) {
    this.name = port.fresh('stage');
  }

  /** The stored rows, as an entry of FROM. */
  get stored(): Source {
    return {
      joiner: '',
      relation: { kind: 'table', path: [this.name] },
      alias: nameOf(this.source),
    };
  }

  /** Stores the value for the rows that pass the test, and returns the column that reads it. */
  store(value: Expr, test: Expr | undefined): Expr {
    const alias = this.port.fresh('col');
    this.added.push({ expr: test ? caseWhen(test, value) : value, alias });
    return column(nameOf(this.source), alias);
  }

  /** Stores the outcome of a test, and returns the condition that reads it. */
  storeTest(test: Expr): Expr {
    return oracle`${this.store(integer(1), test)} = 1`;
  }

  /** Call this once all the columns are there. */
  definition(): Steps['stage'] {
    const items = [{ expr: star(nameOf(this.source)) }, ...this.added];
    return { name: this.name, query: select(items, [this.source], { at: this.port.at }) };
  }
}

/** Whether a query has the same rows each time, whatever is written meanwhile: it reads only binds. */
export function isOfConstants(query: Query): boolean {
  const readsTable = (each: Query): boolean =>
    sourcesOf(each).some(({ relation }) => relation.kind === 'table' && !isDual(relation.path));
  const mayChange = (node: Expr): boolean =>
    node.kind === 'call'
      ? !FUNCTIONS.has(node.name.word) || VOLATILE.test(node.name.word)
      : isDraw(node) || (!('parts' in node) && VOLATILE.test(wordsOf([node])));
  return !someQuery(query, readsTable) && !queryHas(query, mayChange);
}

const VOLATILE = /^(?:sys(?:date|timestamp|_guid)$|current_|localtimestamp$|dbms_random\.)/;

/** An INSERT of a row of values for each row that some clauses find. A DEFAULT leaves its column out. */
export function insertFrom(
  { target, columns }: Pick<Insert, 'target' | 'columns'>,
  values: readonly Expr[],
  { from, where }: Pick<Select, 'from' | 'where'>,
  rewriting: Rewriting,
): Insert {
  const isGiven = (_: unknown, index: number): boolean =>
    !values[index] || !isDefault(values[index]);
  const listed = values.every(isGiven)
    ? columns
    : (columns ?? rewriting.columnsOf([target]).map(({ name }) => name)).filter(isGiven);
  const items = values.filter(isGiven).map((expr) => ({ expr }));
  const query = select(items, from, { where, at: rewriting.port.at });
  return { verb: 'insert', target, columns: listed, rows: [], query, returning: [] };
}
