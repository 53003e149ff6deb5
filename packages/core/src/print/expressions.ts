// Prints expressions. The clauses around them are printed by `printer.ts`.

import type { Bind, Expr, Name, Operation, Query, Rownum, SubqueryRole } from '../tree/nodes.js';

/** What the printing of expressions leaves to its caller. Parts are asked for in text order. */
export interface Spelling {
  bind(bind: Bind): string;
  rownum(rownum: Rownum): string;
  query(query: Query, role: SubqueryRole): string;
}

export function printPath(path: readonly Name[], last: string): string {
  let sql = '';
  for (const name of path) sql += `${name.text}.`;
  return sql + last;
}

export function printExpr(expr: Expr, spelling: Spelling): string {
  switch (expr.kind) {
    case 'text':
    case 'literal':
      return expr.text;
    case 'bind':
      return spelling.bind(expr);
    case 'rownum':
      return spelling.rownum(expr);
    case 'column':
      return printPath(expr.path, expr.name.text);
    case 'star':
      return printPath(expr.path, '*');
    case 'operation':
      return printOperation(expr, spelling);
    case 'call':
      return expr.name.text + printSideBySide(expr.parts, spelling);
    case 'group': {
      const list = printJoined(expr.parts, ', ', spelling);
      return expr.square ? `[${list}]` : `(${list})`;
    }
    case 'sequence':
    case 'term':
      return printSideBySide(expr.parts, spelling);
    case 'subquery': {
      const sql = spelling.query(expr.query, expr.role);
      return expr.role === 'statement' ? sql : `(${sql})`;
    }
  }
}

/** Does what `map` and `join` do, but makes no array and copies no nested text. */
export function printList<Node>(
  nodes: readonly Node[],
  print: (node: Node) => string,
  between = ', ',
): string {
  let sql = '';
  for (let index = 0; index < nodes.length; index++) {
    sql += (index > 0 ? between : '') + print(nodes[index]!);
  }
  return sql;
}

export function printJoined(parts: readonly Expr[], between: string, spelling: Spelling): string {
  return printList(parts, (part) => printExpr(part, spelling), between);
}

export function printSideBySide(parts: readonly Expr[], spelling: Spelling): string {
  let sql = '';
  let isGlued = true;
  for (const part of parts) {
    const word = part.kind === 'text' ? part.word : '';
    const isTight = word === '.' || word === '::';
    isGlued ||=
      isTight || word[0] === ',' || word[0] === ')' || (part.kind === 'group' && part.square);
    sql += (isGlued ? '' : ' ') + printExpr(part, spelling);
    const isSign =
      word === '-' &&
      part === parts[0] &&
      parts[1]?.kind === 'literal' &&
      /^\d/.test(parts[1].text);
    isGlued = isSign || isTight || word.endsWith('(');
  }
  return sql;
}

function printOperation({ operator, parts }: Operation, spelling: Spelling): string {
  switch (operator) {
    case 'not':
      return `not ${printExpr(parts[0]!, spelling)}`;
    case 'is null':
    case 'is not null':
      return `${printExpr(parts[0]!, spelling)} ${operator}`;
    case 'between':
    case 'not between': {
      const subject = printExpr(parts[0]!, spelling);
      return `${subject} ${operator} ${printJoined(parts.slice(1), ' and ', spelling)}`;
    }
    default:
      return printJoined(parts, ` ${operator} `, spelling);
  }
}

/** Prints an expression of our own that has no bind and no subquery. */
export function printConstant(expr: Expr): string {
  const never = (): string => '';
  return printExpr(expr, { bind: never, rownum: never, query: never });
}
