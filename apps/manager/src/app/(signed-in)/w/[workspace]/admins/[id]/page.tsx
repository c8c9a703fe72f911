export { AdminPage as default } from '../../../../../../features/admins/admin-page.tsx';
