export { SingleSignOnPage as default } from '../../../../../../features/admins/single-sign-on-page.tsx';
