<?xml version="1.0" encoding="UTF-8"?>
<!-- Dave, a restricted user: he may call only Bob, and only Bob may call him. -->
<mcptt-user-profile xmlns="urn:3gpp:mcptt:user-profile:1.0" xmlns:cp="urn:ietf:params:xml:ns:common-policy"
                    XUI-URI="sip:dave@mcptt.example.org" user-profile-index="0">
  <Status>true</Status>
  <Common index="0">
    <MCPTTUserID><uri-entry>sip:dave@mcptt.example.org</uri-entry></MCPTTUserID>
    <PrivateCall>
      <!-- Whom he may call. A list without entries restricts nothing. -->
      <PrivateCallList>
        <PrivateCallURI index="0"><uri-entry>sip:bob@mcptt.example.org</uri-entry></PrivateCallURI>
      </PrivateCallList>
    </PrivateCall>
  </Common>
  <OnNetwork index="0">
    <anyExt>
      <!-- Who may call him. -->
      <IncomingPrivateCallList>
        <PrivateCallURI index="0"><uri-entry>sip:bob@mcptt.example.org</uri-entry></PrivateCallURI>
      </IncomingPrivateCallList>
    </anyExt>
  </OnNetwork>
  <!-- A permission that is left out is not granted. -->
  <cp:ruleset>
    <cp:rule id="private-calls">
      <cp:actions>
        <!-- Making calls, and being called. -->
        <allow-private-call>true</allow-private-call>
        <allow-private-call-participation>true</allow-private-call-participation>
        <!-- Asking for the callee to answer at once, or to be rung. -->
        <allow-automatic-commencement>true</allow-automatic-commencement>
        <allow-manual-commencement>true</allow-manual-commencement>
        <!-- Protecting speech, and floor control. -->
        <allow-private-call-media-protection>true</allow-private-call-media-protection>
        <allow-private-call-floor-control-protection>true</allow-private-call-floor-control-protection>
        <!-- With true, here and below, the lists above would not apply. -->
        <allow-private-call-to-any-user>false</allow-private-call-to-any-user>
        <anyExt>
          <allow-to-receive-private-call-from-any-user>false</allow-to-receive-private-call-from-any-user>
        </anyExt>
      </cp:actions>
    </cp:rule>
  </cp:ruleset>
</mcptt-user-profile>
