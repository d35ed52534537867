export { AuditModule, Audited, Auditor, AuditsItself, recordOf } from './auditor.js';
