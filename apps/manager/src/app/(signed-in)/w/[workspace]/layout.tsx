export { WorkspaceShell as default } from '../../../../features/shell/workspace-shell.tsx';
