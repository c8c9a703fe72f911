export { SuperAdminsOnly as default } from '../../../../../features/shell/role-gate.tsx';
