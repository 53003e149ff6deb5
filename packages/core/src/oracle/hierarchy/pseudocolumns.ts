// Ports LEVEL, PRIOR and the CONNECT_BY_ family in the clauses that read a finished walk.

import { integer, phrase, select, subquery } from '../../tree/build.js';
import { allOf, choose, negated } from '../../tree/conditions.js';
import type { Expr } from '../../tree/nodes.js';
import { concatenateAsText } from '../convert.js';
import { argumentsOf, bareWord, fingerprint } from '../read/parts.js';
import { valueOf, whole, type Value } from '../values/value.js';
import type { HierarchyWalk } from './walk.js';

/** Gives the pseudocolumn's value, or undefined if the expression is none. */
export function readPseudocolumn(expr: Expr, walk: HierarchyWalk): Value | undefined {
  const { columns, scope, cycles } = walk;
  const { port } = scope;
  const word = expr.kind === 'call' ? expr.name.word : bareWord(expr);
  const [operand, separator] = expr.kind === 'call' ? argumentsOf(expr) : [];
  const inherit = (start: () => Value, step: (inherited: Value) => Value): Value => {
    walk.looksBack = true;
    return walk.finished(columns.add(fingerprint(expr), start, step));
  };
  switch (word) {
    case 'level':
      return walk.finished(walk.level);
    case 'prior':
      return inherit(
        () => walk.noValue(operand!),
        () => columns.read(walk.ownValue(operand!), columns.cte),
      );
    case 'connect_by_root':
      return inherit(
        () => walk.inRoot(operand!),
        (root) => root,
      );
    case 'sys_connect_by_path': {
      if (!separator) {
        throw port.refusal(
          'UNREADABLE_SQL',
          'SYS_CONNECT_BY_PATH takes a value and a separator. Correct the call.',
        );
      }
      const widened = (parts: Value[]): Value =>
        valueOf('text', port.engine.widened(concatenateAsText(port, parts)));
      return inherit(
        () => widened([walk.inRoot(separator), walk.inRoot(operand!)]),
        (path) => widened([path, walk.inRoot(separator), walk.inChild(operand!)]),
      );
    }
    case 'connect_by_isleaf':
    case 'connect_by_iscycle': {
      const asksForLeaf = word === 'connect_by_isleaf';
      if (!asksForLeaf && !walk.written.noCycle) {
        throw port.refusal(
          'UNREADABLE_SQL',
          'CONNECT_BY_ISCYCLE needs NOCYCLE. Add that after CONNECT BY.',
        );
      }
      if (!asksForLeaf && !cycles) return whole(0);
      const isOpen =
        cycles && walk.written.noCycle
          ? [walk.isOpen(columns.read(cycles.column, columns.view))]
          : [];
      const where = allOf([
        ...walk.childOf(columns.view),
        ...(asksForLeaf ? isOpen : isOpen.map(negated)),
      ]);
      const exists = phrase`exists ${subquery('exists', select([{ expr: integer(1) }], walk.from, { where }))}`;
      return valueOf('integer', choose(exists, Number(!asksForLeaf), Number(asksForLeaf)));
    }
  }
  return undefined;
}
