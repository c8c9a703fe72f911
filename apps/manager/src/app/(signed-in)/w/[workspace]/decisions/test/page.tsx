export { TokenTesterPage as default } from '../../../../../../features/decisions/token-tester-page.tsx';
