// The permissions of policy/permission.cpp in plain words. Those of the forwarding rule are in forwarding-editor.js.

/** @type {Record<string, Record<string, string>>} */
export const permissionGroups = {
  "Making calls": {
    "allow-private-call": "Make private calls",
    "allow-private-call-to-any-user": "Call anyone",
    "allow-manual-commencement": "Ask for the callee to be rung",
    "allow-automatic-commencement": "Ask for an automatic answer",
    "allow-force-auto-answer": "Force an automatic answer",
    "allow-request-first-to-answer-call": "Make first-to-answer calls",
    "allow-request-remote-init-private-call": "Make another user place a call",
  },
  "Receiving calls": {
    "allow-private-call-participation": "Receive private calls",
    "allow-to-receive-private-call-from-any-user": "Be called by anyone",
    "allow-failure-restriction": "Reject a call without giving the reason",
  },
  "Passing calls on": {
    "allow-call-transfer": "Transfer calls",
    "allow-call-transfer-to-any-user": "Transfer to anyone",
    "allow-call-forward-manual-input": "Forward a ringing call by hand",
  },
  Emergencies: {
    "allow-emergency-private-call": "Make emergency calls",
    "allow-cancel-private-emergency-call": "Cancel an emergency",
    "allow-activate-emergency-alert": "Raise an emergency alert",
    "allow-cancel-emergency-alert": "Cancel an emergency alert",
  },
  "Aliases and call-back": {
    "allow-query-functional-alias-other-user": "See another user's aliases",
    "allow-takeover-functional-alias-other-user": "Take over an alias from its holder",
    "allow-request-private-call-call-back": "Ask to be called back",
    "allow-cancel-private-call-call-back": "Withdraw a request to be called back",
  },
  "Protection and location": {
    "allow-private-call-media-protection": "Encrypt speech",
    "allow-private-call-floor-control-protection": "Protect floor control",
    "allow-location-info-when-talking": "Send their location when talking",
  },
};

/** What it takes to make and receive a plain call. */
export const ordinaryPermissions = [
  "allow-private-call",
  "allow-private-call-participation",
  "allow-manual-commencement",
  "allow-automatic-commencement",
];
