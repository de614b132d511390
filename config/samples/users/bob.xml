<?xml version="1.0" encoding="UTF-8"?>
<!-- Bob, an ordinary user: may call anyone, and be called by anyone. -->
<mcptt-user-profile xmlns="urn:3gpp:mcptt:user-profile:1.0" xmlns:cp="urn:ietf:params:xml:ns:common-policy"
                    XUI-URI="sip:bob@mcptt.example.org" user-profile-index="0">
  <Status>true</Status>
  <Common index="0">
    <MCPTTUserID><uri-entry>sip:bob@mcptt.example.org</uri-entry></MCPTTUserID>
  </Common>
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
        <allow-private-call-to-any-user>true</allow-private-call-to-any-user>
        <anyExt>
          <allow-to-receive-private-call-from-any-user>true</allow-to-receive-private-call-from-any-user>
        </anyExt>
      </cp:actions>
    </cp:rule>
  </cp:ruleset>
</mcptt-user-profile>
