<?xml version="1.0" encoding="UTF-8"?>
<!-- Carol, an ordinary user: may call anyone, be called by anyone, and use all but the dispatcher's services. -->
<mcptt-user-profile xmlns="urn:3gpp:mcptt:user-profile:1.0" xmlns:cp="urn:ietf:params:xml:ns:common-policy"
                    XUI-URI="sip:carol@mcptt.example.org" user-profile-index="0">
  <Status>true</Status>
  <Common index="0">
    <MCPTTUserID><uri-entry>sip:carol@mcptt.example.org</uri-entry></MCPTTUserID>
    <PrivateCall>
      <!-- The schema demands a list. One without entries restricts nothing. -->
      <PrivateCallList><anyExt/></PrivateCallList>
      <!-- With LocallyDetermined an emergency call may go to anyone; with UsePreConfigured, only to this user. -->
      <EmergencyCall>
        <MCPTTPrivateRecipient>
          <entry entry-info="LocallyDetermined"><uri-entry>sip:alice@mcptt.example.org</uri-entry></entry>
          <ProSeUserID-entry><User-Info-ID>000000000000</User-Info-ID></ProSeUserID-entry>
        </MCPTTPrivateRecipient>
      </EmergencyCall>
    </PrivateCall>
  </Common>
  <OnNetwork index="0">
    <!-- The same for an alert. -->
    <PrivateEmergencyAlert>
      <entry entry-info="LocallyDetermined"><uri-entry>sip:alice@mcptt.example.org</uri-entry></entry>
    </PrivateEmergencyAlert>
    <anyExt>
      <!-- The aliases that she may activate. The service configuration must agree. -->
      <FunctionalAliasList>
        <entry><uri-entry>sip:dispatcher-north@mcptt.example.org</uri-entry></entry>
        <entry><uri-entry>sip:medic@mcptt.example.org</uri-entry></entry>
      </FunctionalAliasList>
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
        <allow-private-call-to-any-user>true</allow-private-call-to-any-user>
        <!-- Starting and ending an emergency, and its alert. -->
        <allow-emergency-private-call>true</allow-emergency-private-call>
        <allow-cancel-private-emergency-call>true</allow-cancel-private-emergency-call>
        <allow-activate-emergency-alert>true</allow-activate-emergency-alert>
        <allow-cancel-emergency-alert>true</allow-cancel-emergency-alert>
        <anyExt>
          <allow-to-receive-private-call-from-any-user>true</allow-to-receive-private-call-from-any-user>
          <allow-request-first-to-answer-call>true</allow-request-first-to-answer-call>
          <allow-request-private-call-call-back>true</allow-request-private-call-call-back>
          <allow-cancel-private-call-call-back>true</allow-cancel-private-call-call-back>
          <allow-call-transfer>true</allow-call-transfer>
          <allow-call-transfer-to-any-user>true</allow-call-transfer-to-any-user>
          <allow-call-forward-manual-input>true</allow-call-forward-manual-input>
        </anyExt>
      </cp:actions>
    </cp:rule>
  </cp:ruleset>
</mcptt-user-profile>
