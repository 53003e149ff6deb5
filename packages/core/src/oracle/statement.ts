// The porter's entry: ports one parsed statement by its verb. `pipeline/oracle/plan.ts` calls it.

import { drawingForEachRow } from './expressions/stored-sequences.js';
import type { Port } from './port.js';
import { portQuery, TRIAL } from './queries/query.js';
import { asResult, type PortedStatement } from './queries/results.js';
import type { Merge, OracleStatement, OracleWrite } from './read/statement.js';
import { Scope } from './resolve/scope.js';
import { insertAllInSteps } from './rewrite/insert-all.js';
import { mergeInSteps, refuseSettingMatched } from './rewrite/merge.js';
import { Rewriting } from './rewrite/rewriting.js';
import { updateReturningInSteps } from './rewrite/update-returning.js';
import { rewriteViewWrite } from './rewrite/view-writes.js';
import { portChange } from './writes/change.js';
import { withFills } from './writes/fills.js';
import { portInsert } from './writes/insert.js';
import { portMerge } from './writes/merge.js';
import { portSteps } from './writes/steps.js';
import { withViewInline } from './writes/stored-views.js';

export function portStatement(statement: OracleStatement, port: Port): PortedStatement {
  const scope = new Scope(port);
  if (statement.verb === 'insert all') {
    return portSteps(insertAllInSteps(statement, new Rewriting(scope, TRIAL)), port, portWrite);
  }
  if (statement.verb === 'merge') refuseSettingMatched(statement, port);
  if (statement.verb !== 'select') return portWrite(statement, scope);
  const query = port.engine.sequence ? statement.query : drawingForEachRow(statement.query);
  const { ported, columns } = asResult(port, portQuery(query, scope), port.task.fetching);
  return { query: ported.query, columns };
}

function portWrite(written: OracleWrite, scope: Scope): PortedStatement {
  const { port } = scope;
  const rewriting = new Rewriting(new Scope(port, scope.outer), TRIAL);
  const toTable = rewriteViewWrite(withViewInline(written, port), rewriting);
  if (toTable) return portWrite(toTable, scope);
  // MySQL, which has no RETURNING at all, cannot lock the rows as it stores their keys.
  const needsSteps =
    written.verb === 'update' &&
    written.returning.length > 0 &&
    rewriting.has('RETURNING') &&
    !rewriting.has('UPDATE RETURNING');
  const steps = needsSteps && updateReturningInSteps(written, rewriting);
  if (steps) return portSteps(steps, port, portWrite);
  const filled = withFills(written, port);
  if (filled.verb === 'insert') return portInsert(filled, scope);
  if (filled.verb !== 'merge') return portChange(filled, scope);
  // The steps are filled in one by one, so they are made of the MERGE as it was written.
  return (
    portMerge(filled, scope) ??
    portSteps(mergeInSteps(written as Merge, rewriting), port, portWrite)
  );
}
