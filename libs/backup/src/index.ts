export { backupController } from './backup.controller.js';
export { BackupPart, type Reader } from './backup-part.js';
