import type { DialectName } from 'rownum-core';
import {
  formatDialect,
  mariadb,
  mysql,
  plsql,
  postgresql,
  sql as standardSql,
  sqlite,
  transactsql,
  type DialectOptions,
} from 'sql-formatter';

/** An engine that is not listed is laid out as standard SQL. */
const LANGUAGES: Partial<Record<DialectName, DialectOptions>> = {
  postgres: postgresql,
  sqlite,
  mysql,
  mariadb,
  mssql: transactsql,
  oracle: plsql,
};
const SHORT = 80;
/** The formatter's time grows faster than the text. */
const TOO_LONG = 20_000;
/** The formatter gives each of these a line of its own. */
const LONE_KEYWORD =
  /^( *(?:from|where|having|(?:group|order) by|limit|offset|values|insert into))\n */gm;

/** Breaks a long statement into indented lines. Only white space changes. */
export function layOut(sql: string, to: DialectName): string {
  if (sql.length <= SHORT || sql.length > TOO_LONG) return sql;
  try {
    const paramTypes = {
      positional: true,
      named: [':' as const],
      numbered: [':' as const, '$' as const],
    };
    const formatted = formatDialect(sql, {
      dialect: LANGUAGES[to] ?? standardSql,
      paramTypes,
      expressionWidth: SHORT,
    });
    return withBreaksOf(formatted.replace(LONE_KEYWORD, '$1 '), sql);
  } catch {
    return sql;
  }
}

/** Takes only the formatter's line breaks: a space that it adds, as in `f (x)`, can change the meaning. */
function withBreaksOf(formatted: string, sql: string): string {
  const characters = (text: string): RegExpExecArray[] => [...text.matchAll(/(\s*)(\S)/g)];
  const [theirs, ours] = [characters(formatted), characters(sql)];
  if (ours.some(([, , character], index) => character !== theirs[index]?.[2])) return sql;
  return ours
    .map(([own, space, character], index) => {
      const laidOut = theirs[index]![0];
      const mayBreak = space || character === ')' || /[(,]/.test(ours[index - 1]?.[2] ?? '');
      return mayBreak && laidOut.includes('\n') ? laidOut : own;
    })
    .join('');
}
