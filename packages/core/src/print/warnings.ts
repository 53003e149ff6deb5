// Words the warnings about mistaken uses of ROWNUM, each with the query that was probably meant.

import { splitWhere } from '../analyze/bounds.js';
import type { Mistake } from '../analyze/mistakes.js';
import type { NumberSet } from '../analyze/number-sets.js';
import type { Dialect } from '../dialect.js';
import type { RownumWarning } from '../options.js';
import { ascending, plainName, selectAll, text, view } from '../tree/build.js';
import type { Bind, Select } from '../tree/nodes.js';
import { Printer } from './printer.js';

const MAX_WARNINGS = 10;
const MAX_QUERY_LENGTH = 1000;

/**
 * Words each mistake as a warning. A ported block is no longer what the user wrote, so with
 * `isPorted` only its outline is shown.
 */
export function printWarnings(
  mistakes: readonly Mistake[],
  dialect: Dialect,
  isPorted = false,
): RownumWarning[] {
  if (mistakes.length === 0) return [];
  const bind = ({ slot }: Bind): string => (typeof slot === 'string' ? `:${slot}` : '?');
  const print = (block: Select): string => {
    if (isPorted) return 'SELECT ... ORDER BY ...';
    const sql = new Printer(dialect, bind, () => 'ROWNUM').query(block, 'rows');
    return sql.length > MAX_QUERY_LENGTH ? `${sql.slice(0, MAX_QUERY_LENGTH)} ...` : sql;
  };
  return mistakes
    .slice(0, MAX_WARNINGS)
    .map((mistake) => ({ code: mistake.code, message: explain(mistake, print) }));
}

function explain({ code, block, numbers }: Mistake, print: (block: Select) => string): string {
  const page = (query: string): string =>
    `SELECT * FROM (SELECT q.*, ROWNUM rn FROM (${query}) q) WHERE ${condition('rn', numbers)}`;
  const { filter, residual } = splitWhere(block.where);
  const sortedBy = (key: string): Select => {
    const orderBy = block.orderBy.length > 0 ? block.orderBy : [ascending(text(key))];
    return selectAll(block.from, { where: filter, orderBy });
  };
  switch (code) {
    case 'NEVER_TRUE':
      return `This ROWNUM condition can never hold: only kept rows are counted, so the counter never gets past 1. Probably meant: ${page(print(block))}`;
    case 'BOUND_BEFORE_SORT':
      return `ROWNUM cuts before ORDER BY sorts, so this sorts some rows and does not find the top ones. Probably meant: SELECT * FROM (${print(block)}) WHERE ${condition('ROWNUM', numbers)}`;
    case 'UNSORTED_PAGING':
      return `These rows are numbered before any sort, so pages can overlap or miss rows. Probably meant: ${page(print(sortedBy('<a unique column>')))}`;
    case 'HINT_DROPPED': {
      const key = `<the columns of the index>${/_desc/i.test(block.hint!) ? ' DESC' : ''}`;
      const outer = selectAll([view(sortedBy(key), plainName('q'))], {
        where: residual,
      });
      return `The hint ${block.hint} does not sort rows on this engine, and was dropped. Probably meant: ${print(outer)}`;
    }
  }
}

function condition(name: string, numbers: NumberSet): string {
  const spans = numbers.slice(0, 10).map(([first, last]) => {
    if (first === last) return `${name} = ${first}`;
    if (last === Infinity) return `${name} >= ${first}`;
    return first === 1 ? `${name} <= ${last}` : `${name} BETWEEN ${first} AND ${last}`;
  });
  return spans.join(' OR ');
}
