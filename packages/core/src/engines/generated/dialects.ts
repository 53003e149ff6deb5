// The engines that have a `dialect.ts`. `npm run engines` writes this file.

import { cockroachdb } from '../cockroachdb/dialect.js';
import { mariadb } from '../mariadb/dialect.js';
import { mssql } from '../mssql/dialect.js';
import { mysql } from '../mysql/dialect.js';
import { oracle } from '../oracle/dialect.js';
import { postgres } from '../postgres/dialect.js';
import { redshift } from '../redshift/dialect.js';
import { sqlite } from '../sqlite/dialect.js';

export const DIALECTS = {
  cockroachdb,
  mariadb,
  mssql,
  mysql,
  oracle,
  postgres,
  redshift,
  sqlite,
};
