export { SignInGate as default } from '../../features/auth/sign-in-gate.tsx';
